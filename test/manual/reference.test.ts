// Whatever a user meets in the logger's API or records can be looked up in the reference.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { builtInCatalog } from '../../src/shared/catalog/built-in.js';

const ROOT = join(import.meta.dirname, '../..');
const FOLDER = join(ROOT, 'docs/reference');
const report = readFileSync(join(ROOT, 'api-report.txt'), 'utf8');
const reference = readdirSync(FOLDER).map((page) => readFileSync(join(FOLDER, page), 'utf8'));
const words = new Set(reference.join('\n').match(/\w+/g));

/** The names that the report indents under the line that starts with this pattern. */
function namesUnder(heading) {
  const [, members] = new RegExp(`^${heading}\n((?: .*\n)+)`, 'm').exec(report);
  return members.match(/(?<=^ {4})\w+/gm);
}

const missingFromReference = (names) => names.filter((name) => !words.has(name));

test.each(['', '/browser', '/node', '/server', '/errors', '/formats', '/react', '/testing'])(
  'the reference names every export of emlog%s, and the fields of its options',
  (path) => {
    const exported = namesUnder(`emlog${path}`);
    const fields = exported
      .filter((name) => name.endsWith('Options'))
      .flatMap((name) => namesUnder(`interface ${name}\\b.*`));
    expect(missingFromReference([...exported, ...fields])).toEqual([]);
  },
);

test('the reference names every built-in code', () => {
  expect(missingFromReference(Object.values(builtInCatalog).map(({ code }) => code))).toEqual([]);
});
