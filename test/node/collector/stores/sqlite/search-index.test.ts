import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createBackfills } from '../../../../../src/node/collector/stores/sqlite/backfills.js';
import { sqliteReads } from '../../../../../src/node/collector/stores/sqlite/reading.js';
import { createIndexer } from '../../../../../src/node/collector/stores/sqlite/search-index/indexer.js';
import { parseQuery } from '../../../../../src/shared/wire/query.js';
import { manyRecords, NOON } from '../../../../support/collector.js';
import { indexedStore, untilIndexed } from '../../../../support/indexed-store.js';

const PAGE = { order: 'asc', limit: 10_000 };
const loans = (count) =>
  manyRecords(count, (index) => ({
    time: index,
    message: 'Loan saved',
    userId: index === 7 ? 'ann' : 'bob',
    locpip001: { loanId: `L-${index}`, note: index === 7 ? 'forget-me' : 'kept' },
  }));

/** Reads on the test's own connection. `before` runs ahead of each query. */
const readsThrough = ({ query }, before) =>
  sqliteReads(async (sql, ...rest) => {
    await before(sql);
    return query(sql, ...rest);
  });

test('answers from the index alone for counts and facets, and from the lines alone once it is gone', async () => {
  const { get, database, collector } = await indexedStore(loans(4500));
  expect(await database.query('SELECT first, last FROM searchBlocks')).toEqual([
    { first: 1, last: 4096 },
    { first: 4097, last: 4500 },
  ]);
  await database.query(`UPDATE records SET line = '{}'`);
  expect(await get('facets', { field: 'note', q: 'saved userId=bob' })).toMatchObject({
    values: [{ value: 'kept', count: 4499 }],
  });
  const { buckets } = await get('counts', { q: '"loan saved"', from: NOON, to: NOON + 5000 });
  expect(buckets.map(({ info }) => info)).toEqual([1000, 1000, 1000, 1000, 500]);

  await collector.close();
  await database.query('UPDATE searchBlocks SET isBuilt = 0');
  expect(await sqliteReads(database.query).facets({}, { field: 'note', limit: 9 })).toEqual({
    values: [],
    records: 4500,
    isPartial: false,
  });
});

test('holds nothing of an erased user, nor of what retention has deleted', async () => {
  const { get, find, folder, store, database } = await indexedStore(loans(300));
  const isInIndex = async () =>
    (await database.query("SELECT name FROM searchParts WHERE instr(data, CAST('forget-me' AS BLOB))"))
      .length;
  expect(await isInIndex()).toBe(1);

  await get('records', { userId: 'ann' }, 'DELETE');
  for (const file of readdirSync(folder).filter((name) => !name.endsWith('-shm')))
    expect(readFileSync(join(folder, file)).includes('forget-me'), file).toBe(false);
  await untilIndexed(database);
  expect(await isInIndex()).toBe(0);
  expect(await find({ q: 'L-7' })).toEqual([]);
  expect(await get('facets', { field: 'note' })).toMatchObject({ values: [{ count: 299 }], records: 299 });

  while (await store.archive.prune({ receivedBefore: Date.now() + 1, bytes: Infinity }));
  expect(await database.query('SELECT name FROM searchParts')).toEqual([]);
  await untilIndexed(database);
  expect(await database.query('SELECT first FROM searchBlocks')).toEqual([]);
});

test('stores no part of a block from which a record was deleted while it was being built', async () => {
  const { database, collector } = await indexedStore(loans(300));
  await collector.close();
  await database.query('UPDATE searchBlocks SET isBuilt = 0');
  async function transact(writes) {
    await database.query("DELETE FROM records WHERE userId = 'ann'");
    return database.transact(writes);
  }
  const backfills = createBackfills({ query: database.query, transact }, [
    createIndexer(database.query, () => backfills),
  ]);
  await backfills.round();
  expect(await database.query('SELECT name FROM searchParts')).toEqual([]);
  await backfills.round();
  expect(await database.query('SELECT isBuilt FROM searchBlocks')).toEqual([{ isBuilt: 1 }]);
});

test('misses no record when a deletion undoes a block in the middle of a search', async () => {
  const { database, collector } = await indexedStore(loans(300));
  await collector.close();
  const reads = readsThrough(database, (sql) => {
    if (sql.includes('searchParts')) return database.query("DELETE FROM records WHERE userId = 'ann'");
  });
  expect(await reads.search({ q: parseQuery('saved') }, PAGE)).toHaveLength(299);
});

test('makes no further query for a search whose client has gone', async () => {
  const { database } = await indexedStore(loans(300));
  const q = parseQuery('sav*');
  for (const run of [
    (reads, signal) => reads.search({ q, signal }, PAGE),
    (reads, signal) => reads.counts({ text: 'none', signal }, { start: NOON, stepMs: 1000 }),
    (reads, signal) => reads.facets({ signal }, { field: 'note', limit: 1 }),
    (reads, signal) => reads.tail({ q, signal }, { cursor: '0', limit: 1 }),
  ]) {
    const client = new AbortController();
    const queries = [];
    const reads = readsThrough(database, (sql) => {
      queries.push(sql);
      client.abort();
    });
    await expect(run(reads, client.signal)).rejects.toMatchObject({ name: 'AbortError' });
    expect(queries).toHaveLength(1);
  }
});
