// What every store must do, as seen through a collector. A store joins with one call:
//   searchableStoreContract(() => openStore(`sqlite:${scratchFolder()}/logs.db`));
import { createCollector } from 'emlog/collector';
import { expect, onTestFinished, test } from 'vitest';
import { findContract } from './collector-find-contract.js';
import { groupsContract } from './collector-groups-contract.js';
import { clientOf, manyRecords, ndjson, NOON, record, TOKEN } from './collector.js';

const iso = (afterNoon) => new Date(NOON + afterNoon).toISOString();
const idsOf = (items) => items.map(({ id }) => id);
const failure = (message, fields) =>
  record({ severity: 'error', exception: { name: 'TypeError', message }, ...fields });

async function mount(open) {
  const store = await open();
  const collector = createCollector({ store, token: TOKEN });
  onTestFinished(collector.close);
  return { store, collector, ...clientOf(collector) };
}

/** `open` gives an empty store, and `kept` gives the text of the lines that it now holds. */
export function storeContract(open, kept) {
  test('keeps each id once, whether it is repeated in a batch, at the same time, or later', async () => {
    const { send, ...mounted } = await mount(open);
    const [first, second] = manyRecords(2);
    expect(await send([first, first])).toEqual({ accepted: 1, duplicates: 1, rejected: [] });
    await Promise.all([send([second]), send([second]), send([second])]);
    expect(await send([first, second])).toEqual({ accepted: 0, duplicates: 2, rejected: [] });
    expect(await kept(mounted)).toBe(ndjson([first, second]));
  });

  test('keeps both of two identical records that have no id', async () => {
    const { send, ...mounted } = await mount(open);
    const twin = record({ id: undefined });
    expect(await send([twin, twin])).toMatchObject({ accepted: 2 });
    expect(await kept(mounted)).toBe(ndjson([twin, twin]));
  });

  test('keeps a line as it was sent, to the last digit', async () => {
    const { send, ...mounted } = await mount(open);
    const line = JSON.stringify(record({ userId: "\0'\ud800", locpip001: 'DATA' })).replace(
      '"DATA"',
      '{"z": 12345678901234567890, "2": 1.10, "1": "é😀\\u00e9"}',
    );
    await send([line]);
    expect(await kept(mounted)).toBe(`${line}\n`);
  });

  test('keeps every batch of many senders', async () => {
    const { send, ...mounted } = await mount(open);
    const batches = Array.from({ length: 16 }, () => manyRecords(40));
    const answers = await Promise.all(batches.map((batch) => send(batch)));
    expect(answers.map(({ accepted }) => accepted)).toEqual(Array(16).fill(40));
    expect((await kept(mounted)).split('\n').sort()).toEqual(ndjson(batches.flat()).split('\n').sort());
  });

  test('acknowledges nothing once it is closed', async () => {
    const { collector, post } = await mount(open);
    await collector.close();
    expect((await post([record()])).status).toBe(503);
  });
}

export function searchableStoreContract(open) {
  groupsContract(open);
  storeContract(open, async ({ ask }) => (await ask('export')).text());
  findContract(() => mount(open));

  test('finds records by each field, and by several at once', async () => {
    const { send, find } = await mount(open);
    const wanted = {
      code: 'locpip002',
      appName: 'Other',
      appVersion: '2',
      userId: "o'brien",
      instanceId: 'bank-2',
      correlationId: 'b'.repeat(32),
      severity: 'warn',
    };
    const odd = record({ ...wanted, logger: 'db.pool', context: { sessionId: 's-1' }, time: 1000 });
    const [plain, lookAlike] = [record(), record({ logger: 'dbx', severity: 'debug', time: 2000 })];
    await send([plain, odd, lookAlike]);

    const filters = [...Object.entries(wanted), ['sessionId', 's-1'], ['logger', 'db'], ['id', odd.id]];
    for (const filter of filters) expect(await find(Object.fromEntries([filter])), filter[0]).toEqual([odd]);
    expect(await find(Object.fromEntries(filters))).toEqual([odd]);
    expect(await find({ ...wanted, appVersion: '3' })).toEqual([]);
    expect(await find({ severity: 'info,debug' })).toEqual([plain, lookAlike]);
    expect(await find({ from: iso(1000), to: iso(2000) })).toEqual([odd]);
  });

  test('searches for text literally, in any case', async () => {
    const { send, find } = await mount(open);
    const messages = [
      '100% sure',
      'a_b!',
      'say "hi"',
      'C:\\temp',
      'ÉCHEC [x]*?',
      "'; DROP --",
      'axb 100 échec x',
    ];
    await send(messages.map((message) => record({ message })));
    const matches = async (text) => (await find({ text })).map(({ message }) => messages.indexOf(message));
    for (const [index, text] of ['0% SURE', 'A_B', '"hi"', ':\\t', 'échec [X]*?', "'; drop"].entries())
      expect(await matches(text), text).toEqual([index]);
    expect(await matches('Échec')).toEqual([4, 6]);
  });

  test.each(['asc', 'desc'])('pages in %s order of time and id, with no gap or repeat', async (order) => {
    const { send, get } = await mount(open);
    const records = manyRecords(700, (index) => ({ time: Math.floor(index / 90) }));
    await send(records.toReversed());
    const seen = [];
    for (let cursor = ''; cursor !== null;) {
      const page = await get('records', { order, cursor, limit: 350, from: iso(0), to: iso(99) });
      expect(page.records).toHaveLength(350);
      seen.push(...page.records);
      cursor = page.next;
    }
    expect(idsOf(seen)).toEqual(idsOf(order === 'asc' ? records : records.toReversed()));
  });

  test('keeps the time of receipt, and the skew of a wrong clock', async () => {
    const { send, get } = await mount(open);
    const before = Date.now();
    await send([record()], { query: `?sentAt=${before + 3_600_000}` });
    await send([record({ time: 1 })], { query: '?sentAt=soon' });
    const elapsed = Date.now() - before;
    const [unknown, fast] = (await get('records')).records;
    for (const offset of [Date.parse(fast.receivedAt) - before, fast.skewMs + 3_600_000])
      expect(offset).toSatisfy((ms) => ms >= 0 && ms <= elapsed);
    expect(unknown).not.toHaveProperty('skewMs');
  });

  test('orders records of any year, and of a leap second', async () => {
    const { send, find, get } = await mount(open);
    const times = ['0001-01-01T00:00:00.000Z', '2016-12-31T23:59:60.500Z', '9999-12-31T23:59:59.999Z'];
    await send(times.toReversed().map((time) => record({ time })));
    expect((await find()).map(({ time }) => time)).toEqual(times);
    expect((await get('counts')).buckets.reduce((sum, { info }) => sum + info, 0)).toBe(3);
  });

  test('tails in order of receipt, so that a record which comes late is not missed', async () => {
    const { send, get } = await mount(open);
    await send([record({ userId: 'u' })]);
    let { records, next } = await get('tail');
    expect(records).toEqual([]);

    const late = [5000, -5000, 0].map((time) => record({ time, userId: 'u' }));
    for (const item of late) await send([item, record()]);
    const seen = [];
    while (seen.length < late.length) {
      ({ records, next } = await get('tail', { cursor: next, limit: 2, wait: 10, userId: 'u' }));
      seen.push(...records);
    }
    expect(idsOf(seen)).toEqual(idsOf(late));
    expect((await get('tail', { cursor: next, userId: 'u' })).records).toEqual([]);
  });

  test('refuses a tail cursor that is not its own', async () => {
    const { ask } = await mount(open);
    expect((await ask('tail', { cursor: 'nonsense' })).status).toBe(400);
  });

  test('counts by severity over time, with the empty steps', async () => {
    const { send, get } = await mount(open);
    expect((await get('counts')).buckets).toEqual([]);
    await send([
      record({ time: 10 }),
      record({ time: 59_999 }),
      record({ time: 120_000, severity: 'error' }),
    ]);
    const none = { trace: 0, debug: 0, info: 0, warn: 0, error: 0 };
    expect(await get('counts', { buckets: 3 })).toEqual({
      stepMs: 60_000,
      buckets: [
        { ...none, time: iso(0), info: 2 },
        { ...none, time: iso(60_000) },
        { ...none, time: iso(120_000), error: 1 },
      ],
    });
    expect((await get('counts', { severity: 'error' })).buckets).toHaveLength(1);
  });

  test('groups errors, with their count, users, first and last time, and folded repeats', async () => {
    const { send, get, find } = await mount(open);
    const common = ['ann', 'bob', 'ann', undefined].map((userId, time) =>
      failure(`no loan ${time}`, { userId, time }),
    );
    const rare = failure('other', { time: 9, appVersion: '2' });
    const repeats = (count) => record({ code: 'puilog003', puilog003: { id: common[0].id, count } });
    await send([repeats(90), repeats(6), repeats('many'), ...common, rare, record()]);

    const { groups } = await get('groups');
    expect(groups).toMatchObject([
      { count: 100, users: 2, firstSeen: iso(0), lastSeen: iso(3), latest: { id: common[3].id } },
      { count: 1, users: 0, latest: { record: rare } },
    ]);
    expect(idsOf(await find({ fingerprint: groups[0].fingerprint }))).toEqual(idsOf(common));
    const onlyRare = [{ fingerprint: groups[1].fingerprint, count: 1 }];
    expect((await get('groups', { sort: 'lastSeen', limit: 1 })).groups).toMatchObject(onlyRare);
    expect((await get('groups', { appVersion: '2' })).groups).toMatchObject(onlyRare);
  });

  test("erases all of one user's records, and no one else's", async () => {
    const { send, get, find } = await mount(open);
    const others = [record({ userId: 'anna' }), record({ userId: 'ann\0a' }), record()];
    await send([...manyRecords(1100, () => ({ userId: 'ann' })), ...others]);
    expect(await get('records', { userId: 'ann' }, 'DELETE')).toEqual({ erased: 1100 });
    expect(await find()).toEqual(others);
  });

  test("prunes by the time of receipt, whatever a record's own time", async () => {
    const { store, send, find, get } = await mount(open);
    await send([record({ time: '2999-01-01T00:00:00.000Z' })]);
    const receivedBefore = Date.parse((await get('records')).records[0].receivedAt) + 1;
    await expect.poll(Date.now).toBeGreaterThanOrEqual(receivedBefore);
    const imported = record({ time: '1999-01-01T00:00:00.000Z' });
    await send([imported]);
    while (await store.archive.prune({ receivedBefore, bytes: Infinity }));
    expect(await find()).toEqual([imported]);
  });

  test('keeps source maps by app, version and file, and the later of two for one file', async () => {
    const { sourceMaps } = (await mount(open)).store.archive;
    const release = { appName: "o'app", appVersion: '1' };
    const large = JSON.stringify({ sourcesContent: ["é😀 '\\\n".repeat(200_000)] });
    await sourceMaps.put(release, { file: 'a/index.js', receivedAt: NOON }, '"replaced"');
    await sourceMaps.put(release, { file: 'a/index.js', receivedAt: NOON + 1 }, large);
    await sourceMaps.put(release, { file: 'b/index.js', receivedAt: NOON }, '"b"');

    expect((await sourceMaps.list(release)).toSorted((a, b) => a.file.localeCompare(b.file))).toEqual([
      { file: 'a/index.js', receivedAt: NOON + 1 },
      { file: 'b/index.js', receivedAt: NOON },
    ]);
    expect((await sourceMaps.get(release, 'a/index.js')) === large).toBe(true);
    expect(await sourceMaps.get(release, 'index.js')).toBeUndefined();
    expect(await sourceMaps.get({ ...release, appVersion: '2' }, 'b/index.js')).toBeUndefined();
    expect(await sourceMaps.list({ ...release, appName: 'other' })).toEqual([]);
  });

  test("deletes one release's source maps when asked, and none for their age", async () => {
    const { archive } = (await mount(open)).store;
    const [old, current] = ['1', '2'].map((appVersion) => ({ appName: 'app', appVersion }));
    for (const release of [old, current])
      await archive.sourceMaps.put(release, { file: 'a.js', receivedAt: 1 }, '{}');
    await archive.sourceMaps.delete(old);
    while (await archive.prune({ receivedBefore: Date.now(), bytes: Infinity }));
    expect(await archive.sourceMaps.list(old)).toEqual([]);
    expect(await archive.sourceMaps.get(current, 'a.js')).toBe('{}');
  });

  test("sheds the earliest releases' source maps to stay within their size, but never an app's latest", async () => {
    const store = await open();
    const { sourceMaps } = store.archive;
    // In order of registration, and 100 bytes a release.
    for (const [receivedAt, name] of ['quiet 1', 'busy 9', 'busy 10', 'busy 8', 'busy 11'].entries()) {
      const [appName, appVersion] = name.split(' ');
      for (const file of ['a.js', 'b.js'])
        await sourceMaps.put({ appName, appVersion }, { file, receivedAt }, 'é'.repeat(25));
    }
    const collector = createCollector({ store, retention: { sourceMapBytes: 300 } });
    onTestFinished(collector.close);
    const kept = async () =>
      (await sourceMaps.releases()).map(({ appName, appVersion }) => `${appName} ${appVersion}`).sort();
    await expect.poll(kept, { timeout: 30_000 }).toEqual(['busy 11', 'busy 8', 'quiet 1']);
  });
}
