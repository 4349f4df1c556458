// SQLite's drivers block, so each connection lives on a thread of its own. Neither a disk sync nor a slow
// query then holds up the collector, or the app that it is mounted in.
import { createGroupCommit } from '../group-commit.js';
import { startThread } from './thread.js';

export type Value = string | number | Uint8Array | null;

export interface Connection {
  /** Runs one statement and gives its rows. */
  query<Result>(sql: string, values?: Value[]): Promise<Result[]>;
  /** Runs a statement once for each list of values, commits, and gives the number of rows changed. */
  write(sql: string, valueLists: Value[][]): Promise<number>;
  /** Commits these writes in a transaction of their own, so that their failure costs no batch. */
  transact(writes: Write[]): Promise<unknown>;
  /** How many calls are waiting for their answer. */
  readonly load: number;
  readonly isOpen: boolean;
  close(): Promise<void>;
}

export interface Write {
  sql: string;
  valueLists: Value[][];
}

type Answer = { result: unknown } | { error: string };

/** The driver for Node 20 ends a text at its first NUL, which would let one user's id pass for another's. */
const bindable = (values: Value[]): Value[] =>
  values.map((value) => (typeof value === 'string' ? value.replaceAll('\0', '\ufffd') : value));

export function connect(driver: string, file: string): Connection {
  const thread = startThread(driver, file);
  const waiting: ((answer: Answer) => void)[] = [];
  let endReason: string | undefined;

  thread.on('message', (answer: Answer) => {
    waiting.shift()!(answer);
    if (!waiting.length && !endReason) thread.unref();
  });
  thread.on('error', (error) => {
    endReason = error.message;
  });
  const ended = new Promise<void>((resolve) =>
    thread.once('exit', () => {
      endReason ??= 'SQLite has stopped';
      for (const settle of waiting.splice(0)) settle({ error: endReason });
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

  const commits = createGroupCommit((writes: Write[]) => ask<number[]>({ writes }));

  return {
    query: (sql, values = []) => ask({ sql, values: bindable(values) }),
    write: (sql, valueLists) => commits.add({ sql, valueLists: valueLists.map(bindable) }),
    transact: (writes) =>
      ask({ writes: writes.map(({ sql, valueLists }) => ({ sql, valueLists: valueLists.map(bindable) })) }),
    get load() {
      return waiting.length;
    },
    get isOpen() {
      return !endReason;
    },
    async close() {
      await commits.drain();
      endReason ??= 'the store is closed';
      thread.ref();
      thread.postMessage('close');
      return ended;
    },
  };
}
