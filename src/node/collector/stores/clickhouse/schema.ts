// The tables, for one server and for a cluster. docs/reference/scaling.md prints the latter, and a test compares them.
import { warnOnce } from '../../../../shared/guards/diagnostics.js';
import { serverVersion, type Connection } from './connection.js';
import { storageOf } from './storage.js';

/** It rises only with a change that older collectors cannot work with, which an added table is not. */
export const FORMAT_VERSION = 1;
const FORMAT = 'emlog_format';
export const RECORDS = 'emlog_records';
export const SOURCE_MAPS = 'emlog_source_maps';
export const GROUP_FACTS = 'emlog_group_facts';

export const DAY_MICROSECONDS = 86_400_000_000;

/** What an insert names. A text that is absent is empty. */
export const RECORD_COLUMNS = {
  id: 'String',
  time: 'Int64',
  receivedAt: 'Int64',
  skewMs: 'Nullable(Int64)',
  severity: 'String',
  code: 'String',
  appName: 'String',
  appVersion: 'String',
  logger: 'String',
  correlationId: 'String',
  instanceId: 'String',
  userId: 'String',
  sessionId: 'String',
  fingerprint: 'String',
  repeatOf: 'String',
  repeats: 'UInt32',
  line: 'String',
  /** Microseconds since 1970, rising within one collector. */
  storedAt: 'UInt64',
} as const;

export const SOURCE_MAP_COLUMNS = {
  appName: 'String',
  appVersion: 'String',
  file: 'String',
  receivedAt: 'UInt64',
  map: 'String',
} as const;

export const GROUP_FACT_COLUMNS = {
  kind: 'String',
  subject: 'String',
  detail: 'String',
  version: 'UInt64',
  value: 'String',
} as const;

const DURABLE = 'MODIFY SETTING fsync_after_insert = 1, fsync_part_directory = 1';

/** An older server lacks some of the codecs, indexes and settings in `tuning`, and works without them. */
const FIRST_TO_TUNE = 21;

const GROUP_FACTS_TABLE = {
  name: GROUP_FACTS,
  columns: GROUP_FACT_COLUMNS,
  versionColumn: 'version',
  layout: 'ORDER BY (kind, subject, detail)',
  shardedBy: 'subject',
  tuning: [DURABLE],
};

const TABLES = [
  {
    name: RECORDS,
    // Of two copies the earlier must survive, or a tail would meet the record again.
    columns: { ...RECORD_COLUMNS, seniority: 'UInt64 DEFAULT bitNot(storedAt)' },
    versionColumn: 'seniority',
    // By our clock and not the sender's, so an insert touches one partition and retention drops whole ones.
    layout: `PARTITION BY intDiv(storedAt, ${DAY_MICROSECONDS}) ORDER BY (time, id)`,
    shardedBy: 'id',
    tuning: [
      [
        'MODIFY COLUMN line CODEC(ZSTD(1))',
        'MODIFY COLUMN id CODEC(ZSTD(1))',
        ...['correlationId', 'sessionId', 'userId', 'fingerprint'].flatMap((column) => [
          `MODIFY COLUMN ${column} CODEC(ZSTD(1))`,
          `ADD INDEX IF NOT EXISTS ${column}Index ${column} TYPE bloom_filter(0.001) GRANULARITY 1`,
        ]),
        'ADD INDEX IF NOT EXISTS idIndex id TYPE minmax GRANULARITY 1',
      ].join(',\n  '),
      DURABLE,
    ],
  },
  {
    name: SOURCE_MAPS,
    columns: SOURCE_MAP_COLUMNS,
    versionColumn: 'receivedAt',
    layout: 'ORDER BY (appName, appVersion, file)',
    shardedBy: 'file',
    tuning: [DURABLE],
  },
  GROUP_FACTS_TABLE,
];

type Table = (typeof TABLES)[number];

const columnList = (columns: Record<string, string>): string =>
  `(\n  ${Object.entries(columns)
    .map((column) => column.join(' '))
    .join(',\n  ')}\n)`;

const tableOnOneServer = (
  { name, columns, versionColumn, layout, tuning }: Table,
  version: number,
): string[] => [
  `CREATE TABLE IF NOT EXISTS ${name} ${columnList(columns)} ENGINE = ReplacingMergeTree(${versionColumn}) ${layout}`,
  ...(version >= FIRST_TO_TUNE ? tuning : []).map((change) => `ALTER TABLE ${name} ${change}`),
];

const singleServerDdl = (version: number): string[] => [
  ...TABLES.flatMap((table) => tableOnOneServer(table, version)),
  // The view is made last, so if it exists then every table does.
  `CREATE VIEW IF NOT EXISTS ${FORMAT} AS SELECT ${FORMAT_VERSION} AS version`,
];

function tableOnCluster(table: Table, cluster: string, database: string): string[] {
  const { name, columns, versionColumn, layout, shardedBy, tuning } = table;
  const everywhere = (name: string): string => `${database}.${name} ON CLUSTER ${cluster}`;
  return [
    `CREATE TABLE ${everywhere(`${name}_local`)} ${columnList(columns)}\n` +
      `ENGINE = ReplicatedReplacingMergeTree('/clickhouse/tables/{shard}/${database}/${name}', '{replica}', ${versionColumn})\n` +
      layout,
    ...tuning.map((change) => `ALTER TABLE ${everywhere(`${name}_local`)}\n  ${change}`),
    `CREATE TABLE ${everywhere(name)} AS ${database}.${name}_local\n` +
      `ENGINE = Distributed(${cluster}, ${database}, ${name}_local, cityHash64(${shardedBy}))`,
  ];
}

export const clusterDdl = (cluster: string, database: string): string[] => [
  `CREATE DATABASE IF NOT EXISTS ${database} ON CLUSTER ${cluster}`,
  ...TABLES.flatMap((table) => tableOnCluster(table, cluster, database)),
  `CREATE VIEW ${database}.${FORMAT} ON CLUSTER ${cluster} AS SELECT ${FORMAT_VERSION} AS version`,
];

/** The first release had no table for error groups. It is made where the records are. */
async function addGroupFacts({ query, command }: Pick<Connection, 'query' | 'command'>): Promise<void> {
  const { cluster, database } = await storageOf({ query }, RECORDS);
  const version = await serverVersion(query);
  const ddl = cluster
    ? tableOnCluster(GROUP_FACTS_TABLE, cluster, database)
        .filter((sql) => version >= FIRST_TO_TUNE || !sql.startsWith('ALTER'))
        .map((sql) => sql.replace('CREATE TABLE', '$& IF NOT EXISTS'))
    : tableOnOneServer(GROUP_FACTS_TABLE, version);
  for (const sql of ddl) await command(sql);
}

/** Makes the tables for one server if there are none, and refuses those that this version cannot use. */
export async function prepare({ query, command }: Connection): Promise<void> {
  const tables = await query<{ name: string }>(
    'SELECT name FROM system.tables WHERE database = currentDatabase()',
  );
  const has = (table: string): boolean => tables.some(({ name }) => name === table);
  if (!has(FORMAT)) {
    if (has(`${RECORDS}_local`)) throw new Error(`${FORMAT} is missing; run the rest of the cluster's DDL`);
    for (const sql of singleServerDdl(await serverVersion(query))) await command(sql);
  }
  const [format] = await query<{ version: number }>(`SELECT version FROM ${FORMAT}`);
  if (format!.version > FORMAT_VERSION)
    throw new Error(
      `a newer emlog wrote it (schema ${format!.version}, and this one knows ${FORMAT_VERSION})`,
    );
  // An account that may not make tables can still store and search records.
  if (has(RECORDS) && !has(GROUP_FACTS))
    await addGroupFacts({ query, command }).catch((error: Error) =>
      warnOnce(`error groups need the table ${GROUP_FACTS}, which could not be made: ${error.message}`),
    );
}
