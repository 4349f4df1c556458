import { ClickHouseLogLevel, createClient } from '@clickhouse/client';
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Runs one statement, and gives the rows of a SELECT. */
export async function sql(url, query) {
  const client = createClient({
    url,
    request_timeout: 240_000,
    log: { level: ClickHouseLogLevel.OFF },
    clickhouse_settings: { output_format_json_quote_64bit_integers: 0 },
  });
  try {
    if (query.startsWith('SELECT'))
      return await (await client.query({ query, format: 'JSONEachRow' })).json();
    await client.command({ query });
  } finally {
    await client.close();
  }
}

/** The statements that the manual gives for a cluster. */
export function documentedDdl() {
  const page = readFileSync(new URL('../../docs/reference/scaling.md', import.meta.url), 'utf8');
  return /```sql\n(CREATE DATABASE.*?);\n```/s.exec(page)[1].split(/;\n+/);
}

async function startChdb() {
  const folder = mkdtempSync(join(tmpdir(), 'emlog-chdb-'));
  const script = fileURLToPath(new URL('chdb-server.js', import.meta.url));
  const child = spawn(process.execPath, [script, folder], { stdio: ['pipe', 'pipe', 'inherit'] });
  const exited = once(child, 'exit').then(() => rmSync(folder, { recursive: true, force: true }));
  const [url] = (await Promise.race([once(child.stdout, 'data'), exited])) ?? [];
  if (!url) throw new Error('chdb did not start');
  return { url: String(url).trim(), stop: () => child.stdin.end() && exited };
}

/** The server that CLICKHOUSE_URL names, or else chdb. `stop` drops the databases that were made. */
export async function startClickHouse() {
  const { CLICKHOUSE_URL } = process.env;
  const server = CLICKHOUSE_URL ? { url: CLICKHOUSE_URL } : await startChdb();
  const databases = [];
  return {
    /** Gives the URL of an empty database. */
    async newDatabase() {
      const name = `emlog_test_${randomBytes(6).toString('hex')}`;
      await sql(server.url, `CREATE DATABASE ${name}`);
      databases.push(name);
      return Object.assign(new URL(server.url), { pathname: name }).href;
    },
    async stop() {
      for (const name of databases) await sql(server.url, `DROP DATABASE IF EXISTS ${name}`);
      await server.stop?.();
    },
  };
}
