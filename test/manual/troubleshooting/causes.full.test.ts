// Reproduces each cause in docs/troubleshooting.md. The parts run as one file, so that they share a browser.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import './arrival.js';
import './contents.js';
import { reproduced } from './fixtures.js';
import './ids.js';

test('every cause on the page is reproduced', () => {
  const page = readFileSync(new URL('../../../docs/troubleshooting.md', import.meta.url), 'utf8');
  const titles = [...page.matchAll(/^- \*\*(.+?)\*\*/gm)].map(([, title]) => title);
  expect(titles.sort()).toEqual(reproduced.sort());
});
