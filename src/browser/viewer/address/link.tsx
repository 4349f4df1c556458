/** @jsxImportSource preact */
import type { ComponentChildren, VNode } from 'preact';
import { go, queryOf, type Place } from './place.js';

interface LinkProps {
  to: Place;
  class?: string;
  title?: string;
  'aria-label'?: string;
  'aria-current'?: 'page' | 'true';
  children: ComponentChildren;
}

export const hasModifier = (event: MouseEvent): boolean =>
  event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;

/** A link within the viewer. With a modifier key it is left to the browser, which opens a tab. */
export function Link({ to, ...attributes }: LinkProps): VNode {
  function follow(event: MouseEvent): void {
    if (hasModifier(event)) return;
    event.preventDefault();
    go(to);
  }
  return <a href={queryOf(to)} onClick={follow} {...attributes} />;
}
