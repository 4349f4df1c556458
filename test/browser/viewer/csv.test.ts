import { expect, test } from 'vitest';
import { toCsv } from '../../../src/browser/viewer/export/csv.js';

const lineOf = (data) => JSON.stringify({ code: 'locpip001', locpip001: data });
const lastCellOf = (line) => toCsv([line]).split('"locpip001",,,,')[1].slice(0, -'\r\n'.length);

test.each([
  ['plain, "quoted"\ntext', '"plain, ""quoted""\ntext"'],
  ['=1+1', `"'=1+1"`],
  ['+1', `"'+1"`],
  ['-2+3', `"'-2+3"`],
  ['@SUM(A1)', `"'@SUM(A1)"`],
  ['  =1', `"'  =1"`],
  ['＝1', `"'＝1"`],
  ['\t=1', `"\t'=1"`],
  ['a;=1\n"=2', `"a;'=1\n'""=2"`],
  ['007', `"'007"`],
  ['21.10', `"'21.10"`],
  ['12e345', `"'12e345"`],
  ['4111111111111111', `"'4111111111111111"`],
  [-5.5, '-5.5'],
  [null, '"null"'],
  [{ a: ['=1'] }, '"{""a"":[""=1""]}"'],
])('%j is written as %j', (value, cell) => {
  expect(lastCellOf(lineOf({ value }))).toBe(cell);
});

test('a long number keeps its digits', () => {
  expect(lastCellOf(lineOf({ id: 1 }).replace(':1}', ':12345678901234567891}'))).toBe(
    `"'12345678901234567891"`,
  );
});

test("a field's name cannot become a formula either", () => {
  expect(toCsv([lineOf({ 'a;=1': 1 })])).toContain(`"data.a;'=1"`);
});

test('fields that are too rare for a column are kept in one of their own', () => {
  const lines = Array.from({ length: 300 }, (_, index) => lineOf({ [`rare${index}`]: index, common: 1 }));
  const [header, ...rows] = toCsv(lines).trim().split('\r\n');
  expect(header.split(',')).toHaveLength(201);
  expect(header).toContain('"data.common"');
  expect(rows.at(-1)).toMatch(/,"{""data.rare299"":299}"$/);
});
