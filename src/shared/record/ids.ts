import { encodeTime, ulid } from 'ulid';
import { randomByte } from './random.js';
import { CORRELATION_ID } from './record.js';

const HEX_DIGITS = '0123456789abcdef';
/** A record id ends in a counter of this many base-32 digits. */
const COUNTER_DIGITS = 2;
const IDS_PER_PREFIX = 32 ** COUNTER_DIGITS;

/** The start of the latest id: its time and 70 random bits. */
let prefix = '';
let prefixTime = 0;
let counter = IDS_PER_PREFIX;
/** The digits of each value of the counter, kept as they are first needed. */
const counterDigits: string[] = [];

function startPrefix(time: number): void {
  prefix = ulid(time, () => randomByte() / 256).slice(0, -COUNTER_DIGITS);
  prefixTime = time;
  counter = 0;
}

/**
 * A ULID that rises within this process or page, even when the clock steps back. Making a whole ULID costs
 * about as much as the rest of a record, so one is made each millisecond, and its last digits count from there.
 */
export function newRecordId(now: number): string {
  // A test's clock may give fractions of a millisecond, which `ulid` refuses.
  const time = Math.floor(now);
  if (time > prefixTime) startPrefix(time);
  else if (counter === IDS_PER_PREFIX) startPrefix(prefixTime + 1);

  // `encodeTime` writes any whole number in a ULID's digits.
  counterDigits[counter] ??= encodeTime(counter, COUNTER_DIGITS);
  const id = prefix + counterDigits[counter];
  counter++;
  return id;
}

/** Lower-case hex digits for this many random bytes. */
export function randomHex(bytes: number): string {
  // Joining the digits as strings costs several times as much.
  const codes = new Array<number>(bytes * 2);
  for (let index = 0; index < codes.length; index += 2) {
    const byte = randomByte();
    codes[index] = HEX_DIGITS.charCodeAt(byte >> 4);
    codes[index + 1] = HEX_DIGITS.charCodeAt(byte % 16);
  }
  return String.fromCharCode(...codes);
}

/** An id of another shape than a correlation id is kept as `context.externalId`, up to this length. */
export const MAX_EXTERNAL_ID_LENGTH = 128;

/** 32 random hex digits. */
export const newCorrelationId = (): string => randomHex(16);

/** Reads 32 hex digits or a UUID, in either case, as a correlation id. Anything else gives undefined. */
export function toCorrelationId(value: unknown): string | undefined {
  const id = typeof value === 'string' ? value.replace(/-/g, '').toLowerCase() : '';
  return CORRELATION_ID.test(id) ? id : undefined;
}
