/** What zone.js adds to a page. */
interface ZoneGlobals {
  Zone?: { root?: { run<Result>(work: () => Result): Result } };
}

/**
 * Runs work outside Angular's zone. Angular counts the app as unstable while a timer or request that began in
 * its zone is pending, and looks for changes after each. What starts outside the zone stays outside it.
 */
export function outsideZone<Result>(work: () => Result): Result {
  const root = (globalThis as ZoneGlobals).Zone?.root;
  return root?.run ? root.run(work) : work();
}
