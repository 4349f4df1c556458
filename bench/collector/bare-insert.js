// node bare-insert.js FILE COUNT: nothing but the inserts, into the collector's own table with its own settings.
// The batches of all the clients share a commit, which is the most that the collector can put in one. It prints
// the seconds that they took.
import { fileURLToPath } from 'node:url';
import { runnerImport } from 'vite';
import { createCollector, openStore } from '../../dist/esm/node/entries/collector.js';
import { BATCH, CLIENTS } from './harness.js';
import { batches } from './records.js';
import { DatabaseSync } from './sqlite.js';

const [file, count] = process.argv.slice(2);
const schema = fileURLToPath(new URL('../../src/node/collector/stores/sqlite/schema.ts', import.meta.url));
const { COLUMNS, WRITER_SETTINGS } = (await runnerImport(schema)).module;

const store = openStore(`sqlite:${file}`);
await store.check();
await store.close();

// A collector with a store that only remembers makes the very rows that a real one would insert.
const prepared = [];
async function append(rows) {
  prepared.push(rows.map((row) => COLUMNS.map((column) => row[column])));
  return { duplicates: 0 };
}
const collector = createCollector({ store: { append, async check() {}, async close() {} } });
for (const body of batches(Number(count), BATCH))
  await collector.fetch(new Request('http://localhost/v1/emlog', { method: 'POST', body }));

const database = new DatabaseSync(file);
for (const setting of WRITER_SETTINGS) database.exec(setting);
const insert = database.prepare(`INSERT INTO records (${COLUMNS}) VALUES (${COLUMNS.map(() => '?')})`);

const start = performance.now();
for (let at = 0; at < prepared.length; at += CLIENTS) {
  database.exec('BEGIN');
  for (const values of prepared.slice(at, at + CLIENTS).flat()) insert.run(...values);
  database.exec('COMMIT');
}
console.log((performance.now() - start) / 1000);
database.close();
