// Finds the local table behind a name, on one server or on a cluster.
import type { Connection } from './connection.js';

/** Where the rows behind a table are. A Distributed table can be read and written, but not deleted from. */
export interface Storage {
  /** What follows `ALTER TABLE`. */
  alterable: string;
  /** What follows `FROM` to give its active parts, on one replica of each shard. */
  parts: string;
  cluster?: string;
  database: string;
}

export async function storageOf({ query }: Pick<Connection, 'query'>, table: string): Promise<Storage> {
  const [found] = await query<{ database: string; engine_full: string }>(
    `SELECT database, engine_full FROM system.tables WHERE database = currentDatabase() AND name = '${table}'`,
  );
  if (!found) throw new Error(`the table ${table} is missing`);
  const [cluster, database = found.database, local = table] =
    /^Distributed\((.*)/.exec(found.engine_full)?.[1]!.match(/[^\s'`,()]+/g) ?? [];
  const parts = cluster ? `cluster('${cluster}', system, parts)` : 'system.parts';
  return {
    cluster,
    database,
    alterable: `\`${database}\`.\`${local}\`${cluster ? ` ON CLUSTER \`${cluster}\`` : ''}`,
    parts: `${parts} WHERE active AND database = '${database}' AND table = '${local}'`,
  };
}
