// SQLite's drivers block, so each connection lives on a thread of its own. Neither a disk sync nor a slow
// query then holds up the collector, or the app that it is mounted in.
import { Worker } from 'node:worker_threads';

export type Value = string | number | null;

export interface Connection {
  /** Runs one statement and gives its rows. */
  query<Result>(sql: string, values?: Value[]): Promise<Result[]>;
  /** Runs a statement once for each list of values, commits, and gives the number of rows changed. */
  write(sql: string, valueLists: Value[][]): Promise<number>;
  /** How many calls are waiting for their answer. */
  readonly load: number;
  close(): Promise<void>;
}

type Answer = { result: unknown } | { error: string };

/** How long to wait for another process that is writing to the same file. */
const BUSY_TIMEOUT_MS = 10_000;

// A text rather than a file, so that it survives whatever bundles the app. Jobs are answered in order, and
// the writes that arrived during one commit all share the next.
const THREAD = `
const { parentPort, receiveMessageOnPort, workerData } = require('node:worker_threads');
process.emitWarning = () => {}; // node:sqlite announces that it is experimental.
const db = new (require(workerData.driver).DatabaseSync)(workerData.file);
db.exec('PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}');
const statements = new Map();

function write({ sql, valueLists }) {
  if (!statements.has(sql)) statements.set(sql, db.prepare(sql));
  const statement = statements.get(sql);
  return valueLists.reduce((changes, values) => changes + statement.run(...values).changes, 0);
}

function commit(jobs) {
  try {
    db.exec('BEGIN IMMEDIATE');
    const results = jobs.map(write);
    db.exec('COMMIT');
    return results;
  } catch (error) {
    statements.clear();
    try { db.exec('ROLLBACK'); } catch {} // After a full disk, SQLite has rolled back already.
    throw error;
  }
}

function answer(jobs, run) {
  try {
    parentPort.postMessage(run(jobs).map((result) => ({ result })));
  } catch (error) {
    parentPort.postMessage(jobs.map(() => ({ error: error.message })));
  }
}

parentPort.on('message', (job) => {
  const writes = [];
  for (; job?.valueLists; job = receiveMessageOnPort(parentPort)?.message) writes.push(job);
  if (writes.length) answer(writes, commit);
  if (job === 'close') {
    db.close();
    parentPort.close();
  } else if (job) {
    answer([job], () => [db.prepare(job.sql).all(...job.values)]);
  }
});
`;

export function connect(driver: string, file: string): Connection {
  const thread = new Worker(THREAD, { eval: true, execArgv: [], workerData: { driver, file } });
  const waiting: ((answer: Answer) => void)[] = [];
  let endReason: string | undefined;

  thread.on('message', (answers: Answer[]) => {
    for (const answer of answers) waiting.shift()!(answer);
    if (!waiting.length && !endReason) thread.unref();
  });
  thread.on('error', (error) => (endReason = error.message));
  const ended = new Promise<void>((resolve) =>
    thread.once('exit', () => {
      for (const settle of waiting.splice(0)) settle({ error: (endReason ??= 'SQLite has stopped') });
      resolve();
    }),
  );
  thread.unref();

  function ask<Result>(job: object): Promise<Result> {
    return new Promise((resolve, reject) => {
      if (endReason) throw new Error(endReason);
      thread.postMessage(job);
      thread.ref();
      waiting.push((answer) =>
        'error' in answer ? reject(new Error(answer.error)) : resolve(answer.result as Result),
      );
    });
  }

  return {
    query: (sql, values = []) => ask({ sql, values }),
    write: (sql, valueLists) => ask({ sql, valueLists }),
    get load() {
      return waiting.length;
    },
    close() {
      endReason ??= 'the store is closed';
      thread.ref();
      thread.postMessage('close');
      return ended;
    },
  };
}
