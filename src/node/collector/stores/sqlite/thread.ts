// The thread behind a connection.
import { Worker } from 'node:worker_threads';

/** How long to wait for another process that is writing to the same file. */
export const BUSY_TIMEOUT_MS = 10_000;

/** The cells of the memory that a thread shares with its parent. */
const IS_BUSY = 0;
const MUST_STOP = 1;

// A text rather than a file, so that it survives whatever bundles the app. Jobs are answered in order.
const SOURCE = `
const { parentPort, workerData } = require('node:worker_threads');
process.emitWarning = () => {}; // node:sqlite announces that it is experimental.
const { driver, file, flags } = workerData;
const statements = new Map();
let db;
let iterating;

function withDriver(work) {
  Atomics.store(flags, ${IS_BUSY}, 1);
  try {
    if (!Atomics.load(flags, ${MUST_STOP})) work();
  } finally {
    Atomics.store(flags, ${IS_BUSY}, 0);
    Atomics.notify(flags, ${IS_BUSY});
  }
}

function write({ sql, valueLists }) {
  if (!statements.has(sql)) statements.set(sql, db.prepare(sql));
  const statement = statements.get(sql);
  return valueLists.reduce((changes, values) => changes + statement.run(...values).changes, 0);
}

function commit(writes) {
  try {
    db.exec('BEGIN IMMEDIATE');
    const results = writes.map(write);
    db.exec('COMMIT');
    return results;
  } catch (error) {
    statements.clear();
    try { db.exec('ROLLBACK'); } catch {} // After a full disk, SQLite has rolled back already.
    throw error;
  }
}

function read({ sql, values, longest }) {
  const statement = db.prepare(sql);
  if (!longest) return statement.all(...values);
  // Node 22.13 may collect a statement while its iterator runs, unless something else holds it.
  iterating = statement;
  const rows = [];
  let length = 0;
  for (const row of statement.iterate(...values)) {
    rows.push(row);
    length += row.line?.length ?? 0;
    if (length >= longest) break;
  }
  return rows;
}

function serve(job) {
  if (job === 'close') {
    db.close();
    parentPort.close();
    return;
  }
  try {
    const result = job.writes ? commit(job.writes) : read(job);
    parentPort.postMessage({ result });
  } catch (error) {
    parentPort.postMessage({ error: error.message });
  }
}

withDriver(() => {
  db = new (require(driver).DatabaseSync)(file);
  db.exec('PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}');
});
parentPort.on('message', (job) => withDriver(() => serve(job)));
`;

const running = new Set<Int32Array>();

/** The driver for Node 20 aborts a process that exits while a thread is inside it, so the exit waits for them. */
function waitForThreadsToLeaveDriver(): void {
  for (const flags of running) Atomics.store(flags, MUST_STOP, 1);
  for (const flags of running) Atomics.wait(flags, IS_BUSY, 1, 2 * BUSY_TIMEOUT_MS);
}

export function startThread(driver: string, file: string): Worker {
  const flags = new Int32Array(new SharedArrayBuffer(2 * Int32Array.BYTES_PER_ELEMENT));
  const thread = new Worker(SOURCE, { eval: true, execArgv: [], workerData: { driver, file, flags } });
  if (!running.size) process.on('exit', waitForThreadsToLeaveDriver);
  running.add(flags);
  return thread.once('exit', () => {
    running.delete(flags);
    if (!running.size) process.off('exit', waitForThreadsToLeaveDriver);
  });
}
