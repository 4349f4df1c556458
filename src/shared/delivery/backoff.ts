const FIRST_BACKOFF_MS = 1000;
/** However long the outage was, delivery resumes within this time of its end. */
const MAX_BACKOFF_MS = 15_000;

/** The wait after this many failures in a row. Up to half is taken off, so that senders do not return together. */
export function backoffMs(failures: number): number {
  const fullMs = Math.min(FIRST_BACKOFF_MS * 2 ** (failures - 1), MAX_BACKOFF_MS);
  return (fullMs * (1 + Math.random())) / 2;
}
