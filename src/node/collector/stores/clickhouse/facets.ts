import type { Facets } from '../../search/facets.js';
import type { Search } from '../records.js';
import type { Connection } from './connection.js';
import { RECORDS } from './schema.js';
import { matching } from './sql.js';

/** The envelope's fields that have a column. An empty text there means that the record has no such field. */
const COLUMNS = [
  'code',
  'severity',
  'logger',
  'appName',
  'appVersion',
  'correlationId',
  'instanceId',
  'userId',
];

/** Counts on the server, over any number of records. Undefined if the lines must be read instead. */
export async function columnFacets(
  { search }: Pick<Connection, 'search'>,
  filter: Search,
  { field, limit }: { field: string; limit: number },
): Promise<Facets | undefined> {
  const column = COLUMNS.find((name) => `.${name.toLowerCase()}` === field.toLowerCase());
  if (!column || filter.q) return undefined;
  const source = `FROM ${RECORDS} FINAL WHERE ${matching(filter)}`;
  const [values, [all]] = await Promise.all([
    search<Facets['values'][number]>(
      `SELECT ${column} AS value, count() AS count ${source} AND ${column} != ''
       GROUP BY value ORDER BY count DESC, value LIMIT ${Number(limit)}`,
      filter.signal,
    ),
    search<{ records: number }>(`SELECT count() AS records ${source}`, filter.signal),
  ]);
  return { values, records: all?.records ?? 0, isPartial: false };
}
