import type * as Peer from '@clickhouse/client';
import { createRequire } from 'node:module';
import { Readable } from 'node:stream';
import { findPeer } from '../find-peer.js';
import { tabSeparated, type Cell } from './sql.js';

const PEER = '@clickhouse/client';
/** The first version that can defer an insert. Older ones refuse the setting that forbids it. */
const FIRST_TO_DEFER_INSERTS = 21.11;

export interface Connection {
  query<Result>(sql: string): Promise<Result[]>;
  command(sql: string): Promise<void>;
  /** Resolves once every shard has written its share. */
  insert(table: string, columns: readonly string[], rows: Cell[][]): Promise<void>;
  close(): Promise<void>;
}

function loadPeer(): typeof Peer {
  const file = findPeer(PEER);
  if (!file) throw new Error(`emlog: the ClickHouse store needs its client; run: npm install ${PEER}`);
  return createRequire(file)(file) as typeof Peer;
}

/** As year and month, such as 24.08. */
export async function serverVersion(query: Connection['query']): Promise<number> {
  const [found] = await query<{ version: string }>('SELECT version() AS version');
  const [year, month] = found!.version.split('.');
  return Number(year) + Number(month) / 100;
}

export function connect(url: URL): Connection {
  const { createClient, ClickHouseLogLevel } = loadPeer();
  const client = createClient({
    url: url.href,
    application: 'emlog',
    // Every failure is thrown as well.
    log: { level: ClickHouseLogLevel.OFF },
    clickhouse_settings: {
      // Otherwise a query that fails midway has already answered 200.
      wait_end_of_query: 1,
      output_format_json_quote_64bit_integers: 0,
    },
  });
  let canDefer: boolean | undefined;

  async function query<Result>(sql: string): Promise<Result[]> {
    return (await client.query({ query: sql, format: 'JSONEachRow' })).json<Result>();
  }

  return {
    query,
    command: async (sql) => void (await client.command({ query: sql })),
    async insert(table, columns, rows) {
      canDefer ??= (await serverVersion(query)) >= FIRST_TO_DEFER_INSERTS;
      await client.insert({
        table: `${table} (${columns})`,
        format: 'TabSeparated',
        values: Readable.from([tabSeparated(rows)], { objectMode: false }),
        // Left to itself, a Distributed table confirms rows that it has only queued for their shards.
        clickhouse_settings: { insert_distributed_sync: 1, ...(canDefer && { async_insert: 0 }) },
      });
    },
    close: () => client.close(),
  };
}
