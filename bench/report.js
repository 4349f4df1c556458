import { clearProgress } from './progress.js';

/** Prints a Markdown table. The first row is its head. */
export function printTable(title, [head, ...rows]) {
  const lines = [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  clearProgress();
  console.log(`\n### ${title}\n\n${lines.join('\n')}`);
}

export const fixed = (number, decimals) =>
  number.toLocaleString('en', { minimumFractionDigits: decimals, maximumFractionDigits: decimals });

export const whole = (number) => fixed(number, 0);

/** Every figure is a cost, and every ratio is a cost divided by its baseline's. So lower is always better. */
export const ratio = (cost, baseline) => `${fixed(cost / baseline, 2)}×`;

/** A cost with its ratio in brackets, unless it is the baseline. */
export const withRatio = (cost, baseline, decimals = 0) =>
  fixed(cost, decimals) + (cost === baseline ? '' : ` (${ratio(cost, baseline)})`);
