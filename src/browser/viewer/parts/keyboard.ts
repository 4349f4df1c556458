const STEPS: Record<string, number> = { j: 1, k: -1, ArrowDown: 1, ArrowUp: -1 };

const find = (selector: string): HTMLElement | null => document.querySelector(selector);

export function onShortcut(event: KeyboardEvent): void {
  const target = event.target as HTMLElement;
  if (event.ctrlKey || event.metaKey || event.altKey || target.matches('input, select')) return;
  const step = STEPS[event.key];
  if (event.key === '/') find('input[type=search]')?.focus();
  else if (event.key === 'Escape') (find('.detail .close') ?? find('.way-back a'))?.click();
  // Away from the rows, the arrows still scroll.
  else if (step && (event.key.length === 1 || target.matches('.row'))) moveRow(step);
  else return;
  event.preventDefault();
}

/** An open record follows the focus. */
function moveRow(step: number): void {
  const rows = [...document.querySelectorAll<HTMLElement>('.row')];
  const open = find('.row[aria-current]');
  const row = rows[rows.indexOf((find('.row:focus') ?? open)!) + step];
  row?.focus();
  if (open) row?.click();
}
