// What `q` and facets mean, in every store that can be searched.
import { expect, test } from 'vitest';
import { manyRecords, ndjson, record } from './collector.js';

const LOANS = {
  saved: {
    message: 'Loan saved',
    locpip001: { loanId: 'L-20417', amount: 1200.5, tags: ['fha', 'Jumbo'], borrower: { name: 'Zoë Ng' } },
    context: { element: 'button#save', durationMs: '250' },
  },
  longer: {
    message: 'Saved the loan',
    locpip001: { loanId: 'L-204170', amount: 90, isLocked: true },
    context: { element: 'button#save', durationMs: '1000' },
  },
  failed: {
    message: 'Could not lock L-20417.',
    severity: 'error',
    userId: 'ann',
    exception: {
      name: 'RangeError',
      message: 'ÉCHEC à 東京都',
      code: 'E_RATE',
      cause: { name: 'Error', message: 'timed out' },
    },
    context: { element: 'a.lock' },
  },
  odd: { message: `100% "sure"'); DROP TABLE records; --`, locpip001: { path: 'C:\\temp*', big: 'DIGITS' } },
};

const MATCHES = [
  ['L-20417', 'saved failed'],
  ['l-204170', 'longer'],
  ['L-2041', ''],
  ['L-2041*', 'saved longer failed'],
  ['loanId=L-20417', 'saved'],
  ['LOANID:l-20417', 'saved'],
  ['locpip001.loanId=L-20417', 'saved'],
  ['data.borrower.name="zoë ng"', 'saved'],
  ['name=Zoë', ''],
  ['name=Zoë*', 'saved'],
  ['loanId=*', 'saved longer'],
  ['loanId', ''],
  ['tags=jumbo', 'saved'],
  ['isLocked=true', 'longer'],
  ['context.element=button#save', 'saved longer'],
  ['severity=error userId=ann', 'failed'],
  ['error.name=RangeError', 'failed'],
  ['exception.cause.message="timed out"', 'failed'],
  ['code=E_RATE', 'failed'],
  ['.code=E_RATE', ''],
  ['saved loan', 'saved longer'],
  ['"loan saved"', 'saved'],
  ['"the lo"*', 'longer'],
  ['saved -L-20417', 'longer'],
  ['-loanId=L-20417', 'longer failed odd'],
  ['severity!=info', 'failed'],
  ['durationMs>250', 'longer'],
  ['durationMs>=250 amount<100', 'longer'],
  ['amount>1200', 'saved'],
  ['échec 東京', 'failed'],
  ['big=12345678901234567891', 'odd'],
  ['big=12345678901234567892', ''],
  [String.raw`"\"sure\"'); DROP TABLE records; --"`, 'odd'],
  [String.raw`path="C:\\temp*"`, 'odd'],
  ['100%', 'odd'],
  ['l_an', ''],
  ['saved OR sure', ''],
];

/** `mount` gives a collector on an empty store. */
export function findContract(mount) {
  async function withLoans() {
    const mounted = await mount();
    const { next } = await mounted.get('tail');
    const records = Object.entries(LOANS).map(([name, fields], time) =>
      record({ ...fields, time, instanceId: `_${name}` }),
    );
    await mounted.send(ndjson(records).replace('"DIGITS"', '12345678901234567891'));
    return { ...mounted, cursor: next };
  }
  const namesOf = (records) => records.map(({ instanceId }) => instanceId.slice(1)).join(' ');

  test('finds records by words, phrases, fields and numbers', async () => {
    const { find } = await withLoans();
    for (const [q, names] of MATCHES) expect(namesOf(await find({ q })), q).toBe(names);
  });

  test('takes a query on every search route, and says where a bad one is wrong', async () => {
    const { get, ask, cursor } = await withLoans();
    const q = 'L-20417';
    const first = await get('records', { q, limit: 1 });
    const second = await get('records', { q, limit: 1, cursor: first.next });
    expect(namesOf([...first.records, ...second.records].map(({ record }) => record))).toBe('failed saved');
    expect(second.next).toBeNull();
    expect((await (await ask('export', { q })).text()).match(/\n/g)).toHaveLength(2);
    expect((await get('counts', { q })).buckets).toMatchObject([{ info: 1, error: 1 }]);
    expect((await get('groups', { q })).groups).toMatchObject([{ count: 1 }]);
    expect((await get('groups', { q: `-${q}` })).groups).toEqual([]);
    const tailed = await get('tail', { q: 'lock', cursor, limit: 1, wait: 30 });
    expect(namesOf(tailed.records.map(({ record }) => record))).toBe('failed');

    for (const route of ['records', 'export', 'counts', 'groups', 'tail', 'facets']) {
      const response = await ask(route, { q: 'loan "saved' });
      expect([response.status, await response.json()], route).toEqual([
        400,
        { error: 'q is wrong at character 6, the quote is never closed' },
      ]);
    }
  });

  test("counts a field's commonest values among the records that match", async () => {
    const { get, ask } = await withLoans();
    const top = async (parameters) =>
      (await get('facets', parameters)).values.map(({ value, count }) => `${value} ${count}`);
    expect(await get('facets', { field: 'context.element', limit: 1 })).toEqual({
      field: 'context.element',
      values: [{ value: 'button#save', count: 2 }],
      records: 4,
      isPartial: false,
    });
    expect(await top({ field: 'element', q: 'L-20417' })).toEqual(['a.lock 1', 'button#save 1']);
    expect(await top({ field: 'tags', severity: 'info' })).toEqual(['Jumbo 1', 'fha 1']);
    expect(await top({ field: 'code' })).toEqual(['locpip001 4']);
    expect(await top({ field: 'severity', q: '-sure' })).toEqual(['info 2', 'error 1']);
    expect(await get('facets', { field: 'userId' })).toMatchObject({
      values: [{ value: 'ann', count: 1 }],
      records: 4,
    });
    expect(await top({ field: "x'; --" })).toEqual([]);
    expect((await ask('facets')).status).toBe(400);

    await get('records', { userId: 'ann' }, 'DELETE');
    expect(await top({ field: 'element' })).toEqual(['button#save 2']);
  });

  test('ends a relative range now, whatever the clock of a sender says', async () => {
    const { send, get, find } = await mount();
    const [recent, nextYear] = [-1000, 365 * 86_400_000].map((ms) =>
      record({ time: new Date(Date.now() + ms).toISOString() }),
    );
    await send([recent, nextYear]);
    expect((await get('counts', { from: '15m' })).stepMs).toBe(30_000);
    expect(await find({ from: '15m' })).toEqual([recent]);
    expect(await find()).toEqual([recent, nextYear]);
  });

  test('reads long records a few at a time, and misses none', async () => {
    const { store, send, get, find } = await mount();
    const { next } = await get('tail');
    const records = manyRecords(11, (time) => ({ time, message: 'long'.padEnd(900_000) }));
    for (const start of [0, 6]) await send(records.slice(start, start + 6));
    expect(await store.archive.search({}, { order: 'asc', limit: 100 })).toHaveLength(9);

    const idsOf = (items) => items.map(({ id }) => id);
    expect(idsOf(await find({ q: 'long' }))).toEqual(idsOf(records));
    expect(await get('facets', { field: 'team', q: 'long' })).toMatchObject({ records: 11 });
    const tailed = [];
    for (let cursor = next; tailed.length < records.length;) {
      const page = await get('tail', { cursor, wait: 30 });
      expect(page.records.length).toBeLessThan(10);
      tailed.push(...idsOf(page.records));
      cursor = page.next;
    }
    expect(tailed).toEqual(idsOf(records));
  });
}
