// A real collector process, on a database that the first format's release could have written.
import { writeFileSync } from 'node:fs';
import { get as httpGet } from 'node:http';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { NOON, record, scratchFolder, startCollect, TOKEN } from '../../../../support/collector.js';
import { databaseAt } from '../../../../support/indexed-store.js';
import { readFixture } from '../../../../support/released-formats.js';

const OLD_RECORDS = 60_000;

/** The first format's fixture, with this many records in all. */
async function oldDatabase() {
  const file = join(scratchFolder(), 'logs.db');
  writeFileSync(file, gunzipSync(await readFixture('sqlite-1.db.gz')));
  const database = databaseAt(file);
  const line = JSON.stringify(
    record({ id: undefined, message: 'Old loan', locpip001: { loanId: 'L-NUMBER' } }),
  );
  await database.query(
    `WITH RECURSIVE numbers (n) AS (SELECT max(seq) + 1 FROM records UNION ALL SELECT n + 1 FROM numbers WHERE n < ?)
     INSERT INTO records (id, time, receivedAt, severity, appName, appVersion, logger, correlationId, line)
     SELECT printf('%026d', n), ?, ?, 'info', 'app', '1', 'loans', 'c', replace(?, 'NUMBER', n) FROM numbers`,
    [OLD_RECORDS, NOON, Date.now(), line],
  );
  return { database, flags: ['--store', `sqlite:${file}`, '--retain-days', 'off'] };
}

test('an upgrade takes records, finds all of them, shows its progress, and goes on after a kill', async () => {
  const { database, flags } = await oldDatabase();
  const reached = async () =>
    (await database.query("SELECT reached FROM backfills WHERE name = 'search'"))[0].reached;
  const first = await startCollect(flags);
  const fresh = record({ locpip001: { loanId: 'L-59999' } });
  expect(await first.send([fresh])).toMatchObject({ accepted: 1 });
  expect((await first.get('status')).upgrade).toMatchObject({ total: OLD_RECORDS });
  expect(await first.find({ q: 'loanId=L-59999' })).toHaveLength(2);
  await expect
    .poll(() => first.output.stderr, { timeout: 60_000, interval: 5 })
    .toMatch(/upgrading the store: \d+%/);
  first.child.kill('SIGKILL');
  await first.exited;
  const atKill = await reached();
  expect(atKill).toSatisfy((seq) => seq > 0 && seq < OLD_RECORDS);

  const second = await startCollect(flags);
  expect(await reached()).toBeGreaterThanOrEqual(atKill);
  await expect
    .poll(() => second.output.stderr, { timeout: 120_000 })
    .toContain('upgrade of the store is complete');
  expect(await second.get('status')).toEqual({ upgrade: null });
  expect(await second.find({ q: 'loanId=L-59999' })).toHaveLength(2);
  expect(await second.get('facets', { field: 'message', limit: 1 })).toMatchObject({
    values: [{ value: 'Old loan', count: OLD_RECORDS - 4 }],
    records: OLD_RECORDS + 1,
    isPartial: false,
  });
});

test('searches whose client has gone hold up neither a look-up, the tail nor SIGTERM, and are no failure', async () => {
  const { flags } = await oldDatabase();
  const { url, find, get, child, exited, output } = await startCollect(flags);
  // Each reads every line. Run to their ends, they would take minutes, and the collector would wait for them.
  const searches = Array.from({ length: 100 }, (_, at) => {
    const route = `${url}/v1/${['records', 'counts', 'export'][at % 3]}?q=-ol*+-rate*+-lo*+-err*+-from*`;
    return httpGet(route, { agent: false, headers: { authorization: `Bearer ${TOKEN}` } }).on(
      'error',
      () => {},
    );
  });
  await Promise.all(searches.map((search) => new Promise((sent) => search.on('finish', sent))));
  // This connection is accepted after theirs, so by its answer they are all under way.
  await get('status');
  for (const search of searches) search.destroy();

  expect(await find({ userId: 'u-17' })).toHaveLength(2);
  expect(await get('tail')).toMatchObject({ records: [] });
  child.kill();
  await expect.poll(() => child.exitCode, { timeout: 20_000 }).toBe(0);
  await exited;
  expect(output.stderr.replace(/.*upgrad.*\n/g, '')).toBe('');
});
