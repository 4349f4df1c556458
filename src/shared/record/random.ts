const POOL_BYTES = 8192;

// Asking the system for randomness costs as much as several records, so it is asked in bulk. The pool is
// first filled on use, because edge runtimes refuse randomness while a module loads.
let pool: Uint8Array;
let unusedBytes = 0;

/** A cryptographically random number from 0 to 255. */
export function randomByte(): number {
  if (unusedBytes === 0) {
    pool = crypto.getRandomValues(new Uint8Array(POOL_BYTES));
    unusedBytes = POOL_BYTES;
  }
  unusedBytes--;
  return pool[unusedBytes]!;
}
