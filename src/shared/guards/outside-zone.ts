/** What zone.js adds to a page. */
interface ZoneGlobals {
  Zone?: { root?: { run<Result>(work: () => Result): Result } };
}

/** A missing global is slow to look up. zone.js replaces `Promise` as it loads, so only then is it looked for again. */
let promiseSeen: PromiseConstructor | undefined;
let zone: ZoneGlobals['Zone'];

/**
 * Runs work outside Angular's zone. Angular counts the app as unstable while a timer or request that began in
 * its zone is pending, and looks for changes after each. What starts outside the zone stays outside it.
 */
export function outsideZone<Result>(work: () => Result): Result {
  if (Promise !== promiseSeen) {
    promiseSeen = Promise;
    zone = (globalThis as ZoneGlobals).Zone;
  }
  const root = zone?.root;
  return root?.run ? root.run(work) : work();
}
