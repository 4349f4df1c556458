import { flatten } from './flatten.js';
import { CORRELATION_ID } from './record.js';

const BASE_32 = '0123456789ABCDEFGHJKMNPQRSTVWXYZ';
const HEX = '0123456789abcdef';
const TIME_CHARACTERS = 10;
const PREFIX_CHARACTERS = 24;
const IDS_PER_PREFIX = 32 * 32;
const POOL_BYTES = 8192;

// Asking the system for randomness costs as much as several records, so it is asked in bulk. The pool is
// first filled on use, because edge runtimes refuse randomness while a module loads.
let pool: Uint8Array;
let unusedBytes = 0;

function randomByte(): number {
  if (!unusedBytes) pool = crypto.getRandomValues(new Uint8Array((unusedBytes = POOL_BYTES)));
  return pool[--unusedBytes]!;
}

let prefix = '';
let prefixTime = 0;
let count = IDS_PER_PREFIX;

/**
 * A ULID that rises within this process or page, even when the clock steps back. Its last two characters
 * count within a millisecond, so most ids cost one concatenation; 70 bits stay random. The ulid
 * package would cost more per id than the rest of a record, and a browser over 600 bytes.
 */
export function newRecordId(now: number): string {
  if (now > prefixTime || count === IDS_PER_PREFIX) {
    prefixTime = Math.max(now, prefixTime + 1);
    prefix = '';
    for (let at = 1; at <= PREFIX_CHARACTERS; at++) {
      prefix +=
        BASE_32[(at > TIME_CHARACTERS ? randomByte() : prefixTime / 32 ** (TIME_CHARACTERS - at)) & 31];
    }
    prefix = flatten(prefix);
    count = 0;
  }
  return prefix + (BASE_32[count >> 5]! + BASE_32[count++ & 31]);
}

/** Lower-case hex digits for this many random bytes. */
export function randomHex(bytes: number): string {
  // Joining the digits as strings costs several times as much.
  const codes: number[] = [];
  while (codes.length < bytes * 2) codes.push(HEX.charCodeAt(randomByte() & 15));
  return String.fromCharCode(...codes);
}

/** How much is kept, as `context.externalId`, of an id that is no correlation id. */
export const MAX_EXTERNAL_ID_LENGTH = 128;

export const newCorrelationId = (): string => randomHex(16);

/** The correlation id that a value spells, dashes and capitals forgiven, if it spells one. */
export function toCorrelationId(value: unknown): string | undefined {
  const id = typeof value === 'string' ? value.replace(/-/g, '').toLowerCase() : '';
  return CORRELATION_ID.test(id) ? id : undefined;
}
