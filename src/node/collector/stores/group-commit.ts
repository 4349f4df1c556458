// A commit costs about the same whatever it holds, so the writes that arrive during one all share the next.

/** Runs one commit at a time, each with all the writes that are waiting. */
export interface GroupCommit<Write, Result> {
  /** Resolves once the write is committed. If the commit fails, every write in it is rejected. */
  add(write: Write): Promise<Result>;
  /** Lets the waiting writes go without sitting out the interval. */
  hurry(): void;
  /** Hurries, and resolves once every write that has been added has its answer. */
  drain(): Promise<void>;
}

interface Group<Write, Result> {
  writes: Write[];
  results: Promise<Result[]>;
  hurry(): void;
}

/** `commit` gives one result for each write, in order. Commits start at least `intervalMs` apart. */
export function createGroupCommit<Write, Result>(
  commit: (writes: Write[]) => Promise<Result[]>,
  intervalMs = 0,
): GroupCommit<Write, Result> {
  let waiting: Group<Write, Result> | undefined;
  let allSettled: Promise<unknown> = Promise.resolve();
  let lastStartedAt = -Infinity;

  function startGroup(): Group<Write, Result> {
    const writes: Write[] = [];
    const delay = skippableDelay(lastStartedAt + intervalMs - performance.now());
    const results = Promise.all([allSettled, delay.over]).then(() => {
      waiting = undefined;
      lastStartedAt = performance.now();
      return commit(writes);
    });
    allSettled = results.catch(() => {});
    return { writes, results, hurry: delay.skip };
  }

  return {
    async add(write) {
      waiting ??= startGroup();
      const { writes, results } = waiting;
      const index = writes.push(write) - 1;
      return (await results)[index]!;
    },
    hurry: () => waiting?.hurry(),
    async drain() {
      waiting?.hurry();
      await allSettled;
    },
  };
}

function skippableDelay(ms: number): { over: Promise<void>; skip(): void } {
  let skip = (): void => {};
  const over = new Promise<void>((resolve) => {
    if (ms <= 0) return resolve();
    const timer = setTimeout(resolve, ms);
    skip = () => {
      clearTimeout(timer);
      resolve();
    };
  });
  return { over, skip };
}
