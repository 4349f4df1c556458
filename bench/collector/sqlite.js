import { createRequire, isBuiltin } from 'node:module';

/** The driver that the collector takes. */
export const { DatabaseSync } = createRequire(import.meta.url)(
  isBuiltin('node:sqlite') ? 'node:sqlite' : '@photostructure/sqlite',
);

export function queryFile(file, sql) {
  const database = new DatabaseSync(file);
  try {
    return database.prepare(sql).all();
  } finally {
    database.close();
  }
}
