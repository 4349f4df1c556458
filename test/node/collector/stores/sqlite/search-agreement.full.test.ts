// The index must give the very answers that reading every record gives, whatever the records and the search.
import { expect, test } from 'vitest';
import { facetField } from '../../../../../src/node/collector/search/facets.js';
import { withScanning } from '../../../../../src/node/collector/search/scanning.js';
import { readPage } from '../../../../../src/node/collector/stores/sqlite/read-page.js';
import { sqliteReads } from '../../../../../src/node/collector/stores/sqlite/reading.js';
import { fieldTerm, parseQuery } from '../../../../../src/shared/wire/query.js';
import { manyRecords, NOON } from '../../../../support/collector.js';
import { indexedStore, untilIndexed } from '../../../../support/indexed-store.js';

const SEED = Number(process.env.SEED ?? 1);
const SEARCHES = Number(process.env.SEARCHES ?? 15);
const RECORDS = 4700;

const WORDS = [
  'loan',
  'Loans',
  'L-20417',
  'l-204170',
  'ÉCHEC',
  'ΟΔΟΣ',
  '東京都',
  'a_b',
  '100%',
  "it's",
  '"',
  '\0',
  '\ud800',
  '\u212a',
  '😀',
  '',
  '7',
  '-1.5',
  'null',
];
const NAMES = ['loanId', 'LOANID', 'a.b', 'b', 'code', 'message', 'time', 'n', '__proto__', 'é', ''];
const FIELDS = [...NAMES.filter(Boolean), 'data.b', 'error.message', '.code', 'severity', 'blob', 'logger'];

let state = SEED;
function below(limit) {
  state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
  return Math.floor((state / 2 ** 32) * limit);
}
const pick = (choices) => choices[below(choices.length)];
const some = (most, make) => Array.from({ length: 1 + below(most) }, make);
const text = () => some(2, () => pick(WORDS)).join(pick([' ', '/', '']));
const object = (depth) => Object.fromEntries(some(3, () => [pick(NAMES), value(depth)]));

function value(depth) {
  const flat = [text, text, () => below(20) - 5, () => pick([null, true, 1e21])];
  const nested = [() => object(depth - 1), () => some(3, () => value(depth - 1))];
  return pick(depth ? [...flat, ...nested] : flat)();
}

function fields(index) {
  const code = pick(['locpip001', 'locpip001', 'locpip002']);
  return {
    // Many records share a time, and a few come very late.
    time: 10 * Math.floor((below(30) ? index : below(RECORDS)) / 10),
    code,
    message: text() || 'none',
    severity: pick(['debug', 'info', 'info', 'error']),
    logger: pick(['db', 'db.pool', 'dbx']),
    appVersion: index < 1000 ? 'a' : pick(['A', 'b']),
    userId: `u${below(40)}`,
    // The blob makes a column that is too large to keep.
    [code]: { ...object(2), ...(!below(3) && { blob: `${text()} ${index} ${'x'.repeat(600)}` }) },
    ...(!below(20) && { exception: { name: 'Error', message: text() } }),
  };
}

function term() {
  const quoted = () => `"${(text() || 'loan').replace(/["\\]/g, '\\$&')}"`;
  const written = pick([
    quoted,
    () => `${quoted()}*`,
    () => pick(['loan', 'lo*', 'l-20417', '京', 'k', `${below(RECORDS)}`]),
    () => fieldTerm(pick(FIELDS), pick(WORDS)),
    () => `${pick(FIELDS)}=${pick(['', quoted()])}*`,
    () => `${pick(FIELDS)}${pick(['<', '>='])}${below(10)}`,
  ])();
  return below(4) ? written : `-${written}`;
}

function filter() {
  const all = {
    code: 'locpip002',
    appVersion: pick(['a', 'A']),
    severity: ['debug', 'error'],
    logger: 'db',
    userId: `u${below(40)}`,
    text: 'oan',
    from: NOON + below(RECORDS),
    to: NOON + below(RECORDS),
  };
  return Object.fromEntries(Object.entries(all).filter(() => !below(7)));
}

const byStep = (counts) => counts.map(({ step, severity, count }) => `${step} ${severity} ${count}`).sort();

async function expectAgreement({ query }) {
  const indexed = sqliteReads(query);
  // Without `q`, so that the clues which SQL looks for are put to the test as well.
  const plain = withScanning({ search: (given, page) => readPage(query, { ...given, q: undefined }, page) });
  let matched = 0;
  for (let search = 0; search < SEARCHES; search++) {
    const written = below(6) ? some(2, term).join(' ') : '';
    const given = { ...filter(), q: parseQuery(written) };
    const after = pick([undefined, { time: NOON + 10 * below(RECORDS / 10), id: '0' }]);
    const page = { order: pick(['asc', 'desc']), limit: pick([1, 7, 250]), after };
    const steps = { start: NOON, stepMs: pick([300, 60_000]) };
    const top = { field: facetField(pick(FIELDS)), limit: 20 };
    const answersOf = async (reads) => ({
      page: (await reads.search(given, page)).map(({ id }) => id),
      counts: byStep(await reads.counts(given, steps)),
      facets: await reads.facets(given, top),
    });
    const expected = await answersOf(plain);
    expect(await answersOf(indexed), JSON.stringify({ ...given, q: written, page, top })).toEqual(expected);
    if (expected.facets.records) matched++;
  }
  expect(matched).toBeGreaterThan(SEARCHES / 4);
}

test('agrees with a scan, also with holes, a block that is undone, and records that it has not reached', async () => {
  const { database, get, send, collector } = await indexedStore(manyRecords(RECORDS, fields));
  await expectAgreement(database);

  await get('records', { userId: 'u1' }, 'DELETE');
  await untilIndexed(database);
  await send(manyRecords(100, fields));
  await collector.close();
  await database.query('DELETE FROM records WHERE seq = 4200');
  await expectAgreement(database);
});
