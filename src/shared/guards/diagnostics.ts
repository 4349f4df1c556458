const warned = new Set<string>();

/** The one channel for the logger's own failures. Each is said once, and never as a record. */
export function warnOnce(problem: string, ...details: unknown[]): void {
  if (warned.has(problem)) return;
  warned.add(problem);
  attempt(() => console.warn(`emlog: ${problem}`, ...details));
}

/** Refuses bad configuration by the option's name. */
export function expectOption(isValid: unknown, name: string, expected: string): asserts isValid {
  if (!isValid) throw new TypeError(`emlog: ${name} must be ${expected}`);
}

/** The result of `work`, or undefined if it throws. */
export function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
