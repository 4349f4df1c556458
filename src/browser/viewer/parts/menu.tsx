/** @jsxImportSource preact */
import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';

interface MenuProps {
  title: string;
  children: ComponentChildren;
}

/** A button that opens a panel. Escape closes it, and so does a click or the focus anywhere else. */
export function Menu({ title, children }: MenuProps): VNode {
  const menu = useRef<HTMLDetailsElement>(null);

  useEffect(() => {
    const controller = new AbortController();
    const closeIfElsewhere = ({ target }: Event): void => {
      if (!menu.current?.contains(target as Node)) menu.current?.removeAttribute('open');
    };
    for (const event of ['pointerdown', 'focusin']) addEventListener(event, closeIfElsewhere, controller);
    return () => controller.abort();
  }, []);

  function closeOnEscape(event: KeyboardEvent): void {
    if (event.key !== 'Escape' || !menu.current!.open) return;
    event.stopPropagation();
    menu.current!.open = false;
    menu.current!.querySelector('summary')!.focus();
  }

  return (
    <details class="menu" ref={menu} onKeyDown={closeOnEscape}>
      <summary class="button">{title}</summary>
      <div class="panel">{children}</div>
    </details>
  );
}
