// The inputs of the sizing in docs/reference/scaling.md, on the server that CLICKHOUSE_URL names or else on chdb.
import { sql, startClickHouse } from '../../test/support/clickhouse.js';
import { expectStored, ingest } from '../collector/harness.js';
import { printTable, whole } from '../report.js';
import { byMode } from '../settings.js';

const COUNT = byMode({ full: 300_000, quick: 40_000 });
/** Each waits for its answer, and a collector inserts twice a second. So these can send 40,000 a second at most. */
const CLIENTS = 400;

const server = await startClickHouse();
try {
  const url = await server.newDatabase();
  const { perSecond, cpuSeconds } = await ingest(`clickhouse:${url}`, COUNT, CLIENTS);

  const [{ stored, line, version }] = await sql(
    url,
    'SELECT count() AS stored, avg(length(line)) AS line, version() AS version FROM emlog_records',
  );
  expectStored('ClickHouse', stored, COUNT);
  await sql(url, 'OPTIMIZE TABLE emlog_records FINAL');
  const [{ bytes }] = await sql(
    url,
    "SELECT sum(bytes_on_disk) AS bytes FROM system.parts WHERE active AND database = currentDatabase() AND table = 'emlog_records'",
  );

  printTable(`One collector into ClickHouse ${version}, ${whole(COUNT)} records`, [
    ['input', 'measured'],
    ['Bytes per record, as sent', whole(line)],
    ['Bytes per record on disk, merged, with indexes', whole(bytes / COUNT)],
    ['Records acknowledged a second', whole(perSecond)],
    ["Records per second of the collector's CPU", whole(COUNT / cpuSeconds)],
  ]);
} finally {
  await server.stop();
}
