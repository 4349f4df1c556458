/** Makes a queue in which each piece of work starts once those before it have settled. */
export function createTurns(): <Result>(work: () => Promise<Result>) => Promise<Result> {
  let idle: Promise<unknown> = Promise.resolve();
  return (work) => {
    const result = idle.then(work);
    // The result is left out, or the queue would keep the last one in memory.
    idle = result.then(
      () => {},
      () => {},
    );
    return result;
  };
}
