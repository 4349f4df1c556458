import { Refusal } from '../routes/refusal.js';

interface RateLimit {
  /** Refuses a client that has used up its allowance. */
  admit(client: string): void;
  charge(client: string, records: number): void;
}

const MINUTE_MS = 60_000;
/** Bounds the memory used. A client that is forgotten starts afresh. */
const MOST_CLIENTS = 100_000;

/**
 * Each record puts its client a little in debt, and time pays the debt off. A batch is charged after it is
 * let in, so one that is larger than a minute's allowance is not refused for ever.
 */
export function createRateLimit(recordsPerMinute: number): RateLimit {
  const paidOffAt = new Map<string, number>();
  return {
    admit(client) {
      const waitMs = (paidOffAt.get(client) ?? 0) - performance.now() - MINUTE_MS;
      if (waitMs > 0)
        throw new Refusal(
          429,
          `this address is over the limit of ${recordsPerMinute} records a minute, or as many KiB`,
          {
            'retry-after': String(Math.ceil(waitMs / 1000)),
          },
        );
    },
    charge(client, records) {
      const start = Math.max(paidOffAt.get(client) ?? 0, performance.now());
      if (paidOffAt.size >= MOST_CLIENTS) paidOffAt.clear();
      paidOffAt.set(client, start + (records * MINUTE_MS) / recordsPerMinute);
    },
  };
}
