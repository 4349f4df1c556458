// Whatever a user meets in the API or records can be looked up in the reference.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { builtInCatalog } from '../../src/shared/catalog/built-in.js';

const ROOT = join(import.meta.dirname, '../..');
const report = readFileSync(join(ROOT, 'api-report.txt'), 'utf8');
const reference = ['docs/reference', 'docs/frameworks'].flatMap((folder) =>
  readdirSync(join(ROOT, folder)).map((page) => readFileSync(join(ROOT, folder, page), 'utf8')),
);
const words = new Set(reference.join('\n').match(/\w+/g));

/** The names that the report indents under the line that starts with this pattern. */
function namesUnder(heading) {
  const [, members] = new RegExp(`^${heading}\n((?: .*\n)*)`, 'm').exec(report);
  return members.match(/(?<=^ {4})\w+/gm) ?? [];
}

const missingFromReference = (names) => names.filter((name) => !words.has(name));

test.each(report.match(/^emlog(\/[a-z/-]+)?$/gm))(
  'the reference names every export of %s, and the fields of its options',
  (entry) => {
    const exported = namesUnder(entry);
    const fields = exported
      .filter((name) => name.endsWith('Options'))
      .flatMap((name) => namesUnder(`interface ${name}\\b.*`));
    expect(exported).not.toEqual([]);
    expect(missingFromReference([...exported, ...fields])).toEqual([]);
  },
);

test('the reference names every built-in code', () => {
  expect(missingFromReference(Object.values(builtInCatalog).map(({ code }) => code))).toEqual([]);
});
