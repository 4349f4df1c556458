// SQLite's drivers block, so each connection lives on a thread of its own. Neither a disk sync nor a slow
// query then holds up the collector, or the app that it is mounted in.
import { startThread } from './thread.js';

export type Value = string | number | Uint8Array | null;

export interface Connection {
  /** Runs one statement and gives its rows, or with `longest`, those up to that total length of their `line`. */
  query<Result>(sql: string, values?: Value[], longest?: number): Promise<Result[]>;
  /** Runs a statement once for each list of values, commits, and gives the number of rows changed. */
  write(sql: string, valueLists: Value[][]): Promise<number>;
  /** Commits these writes in one transaction, and gives the number of rows that each changed. */
  transact(writes: Write[]): Promise<number[]>;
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
    endReason = `SQLite has stopped: ${error.message}`;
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

  const transact: Connection['transact'] = (writes) =>
    ask({ writes: writes.map(({ sql, valueLists }) => ({ sql, valueLists: valueLists.map(bindable) })) });

  return {
    query: (sql, values = [], longest) => ask({ sql, values: bindable(values), longest }),
    write: async (sql, valueLists) => (await transact([{ sql, valueLists }]))[0]!,
    transact,
    get load() {
      return waiting.length;
    },
    get isOpen() {
      return !endReason;
    },
    async close() {
      endReason ??= 'the store is closed';
      thread.ref();
      thread.postMessage('close');
      return ended;
    },
  };
}
