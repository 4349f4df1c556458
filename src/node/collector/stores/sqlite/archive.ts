import type { Archive } from '../store.js';
import type { Connection } from './connection.js';
import { sqliteDeleting } from './deleting.js';
import { sqliteGroups } from './groups.js';
import { sqliteReads } from './reading.js';
import { sqliteSourceMaps } from './source-maps.js';
import type { Writing } from './writer.js';

/** `query` reads on another connection than the writer's. */
export function sqliteArchive(query: Connection['query'], writer: Writing): Archive {
  return {
    ...sqliteReads(query),
    ...sqliteDeleting(query, writer),
    sourceMaps: sqliteSourceMaps(query, writer),
    groups: sqliteGroups({ query, transact: writer.transact }),
  };
}
