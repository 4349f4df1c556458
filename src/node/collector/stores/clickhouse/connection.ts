import type * as Peer from '@clickhouse/client';
import { randomUUID } from 'node:crypto';
import { createRequire } from 'node:module';
import { Readable } from 'node:stream';
import { takeRead } from '../../search/read-size.js';
import { findPeer } from '../find-peer.js';
import { tabSeparated, type Cell } from './sql.js';

const PEER = '@clickhouse/client';
/** The first version that can defer an insert. Older ones refuse the setting that forbids it. */
const FIRST_TO_DEFER_INSERTS = 21.11;
/** A query up to this length is within a server's default limits. */
const SHORT_QUERY_LENGTH = 50_000;

export interface Connection {
  query<Result>(sql: string): Promise<Result[]>;
  /** As `query`, but it gives no more than one read of lines, and the signal stops it on the server too. */
  search<Result extends object>(sql: string, signal?: AbortSignal): Promise<Result[]>;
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

/** A query may list any number of ids, so a long one raises the limits on its own size. */
function settingsFor({ length }: string): Peer.ClickHouseSettings | undefined {
  if (length <= SHORT_QUERY_LENGTH) return undefined;
  // A cluster writes the query out again for its shards, with more spaces.
  const most = String(2 * length);
  return { max_query_size: most, max_ast_elements: most, max_expanded_ast_elements: most };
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
    const result = await client.query({
      query: sql,
      format: 'JSONEachRow',
      clickhouse_settings: settingsFor(sql),
    });
    return result.json<Result>();
  }

  async function* rowsOf<Result>(sql: string, signal?: AbortSignal): AsyncGenerator<Result> {
    signal?.throwIfAborted();
    const id = randomUUID();
    // A server goes on with a query whose connection has closed. A user who may not kill it can only leave it.
    const kill = (): void =>
      void client.command({ query: `KILL QUERY WHERE query_id = '${id}' ASYNC` }).catch(() => {});
    signal?.addEventListener('abort', kill);
    try {
      const result = await client.query({
        query: sql,
        format: 'JSONEachRow',
        query_id: id,
        clickhouse_settings: settingsFor(sql),
        abort_signal: signal,
      });
      for await (const rows of result.stream()) yield* rows.map((row) => row.json<Result>());
    } finally {
      signal?.removeEventListener('abort', kill);
    }
  }

  return {
    query,
    search: <Result extends object>(sql: string, signal?: AbortSignal) =>
      takeRead(rowsOf<Result>(sql, signal), Infinity),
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
