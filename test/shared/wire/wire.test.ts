import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseBatch } from '../../../src/shared/wire/batch.js';
import { faultOf } from '../../../src/shared/wire/validate.js';
import { ndjson, record } from '../../support/collector.js';
import { parseRecord } from '../../support/records.js';

const SEED = 20_250_301;
const viaJson = (value) => JSON.parse(JSON.stringify(value));

function fitsSchema(value) {
  try {
    return !!parseRecord(JSON.stringify(value).replace(/[\u2028\u2029]/g, ' '));
  } catch {
    return false;
  }
}

describe('faultOf', () => {
  const whole = record({
    index: 'pui',
    message: '',
    instanceId: 'i',
    userId: 'u',
    locpip001: {},
    context: { a: 'b' },
    exception: { name: 'Error', status: 500 },
  });

  test('agrees with the JSON Schema on records with any of their fields changed', () => {
    const nearMisses = [
      undefined,
      '',
      'debug',
      'ERROR',
      'A'.repeat(32),
      '8'.repeat(26),
      { stack: 1 },
      { a: null },
    ];
    const value = fc.oneof(
      fc.constantFrom(...nearMisses, ...Object.values(whole)),
      fc.jsonValue({ maxDepth: 2 }),
    );
    const key = fc.constantFrom(...Object.keys(whole), 'locpip002', 'extra', 'constructor', '__proto__');
    fc.assert(
      fc.property(fc.array(fc.tuple(key, value), { maxLength: 3 }), (changes) => {
        const changed = viaJson(Object.fromEntries([...Object.entries(whole), ...changes]));
        // The one rule that the schema cannot state.
        const hasStrayData = Object.keys(changed).some(
          (name) => /^locpip/.test(name) && name !== changed.code,
        );
        expect(faultOf(changed) === undefined).toBe(fitsSchema(changed) && !hasStrayData);
      }),
      { seed: SEED, numRuns: 4000 },
    );
  });

  test('agrees with the JSON Schema on which times exist', () => {
    const parts = ['0000 0004 1900 2000 2023 2024', '00 01 02 04 12 13', '00 01 28 29 30 31 32'];
    const [year, month, day] = parts.map((choices) => fc.constantFrom(...choices.split(' ')));
    const clock = fc.constantFrom('00:00:00', '23:59:59', '23:59:60', '12:00:60', '24:00:00', '00:60:00');
    fc.assert(
      fc.property(year, month, day, clock, (...[y, m, d, c]) => {
        const timed = record({ time: `${y}-${m}-${d}T${c}.000Z` });
        expect(faultOf(timed) === undefined).toBe(fitsSchema(timed));
      }),
      { seed: SEED, numRuns: 2000 },
    );
  });

  test.each([
    [{ team: undefined }, 'team is missing'],
    [{ severity: 'fatal' }, 'severity must be one of trace, debug, info, warn, error, not "fatal"'],
    [{ userId: 17 }, 'userId must be a string, not 17'],
    [{ context: { port: 80 } }, 'context.port must be a string, not 80'],
    [{ code: undefined }, 'code is missing, and a record of severity info needs one'],
    [{ locpip002: {} }, "locpip002 holds data but is not the record's own code"],
    [{ level: 30 }, '"level" is not an emLog field: put it in context, or under the code'],
  ])('names the field that is wrong in %j', (change, reason) => {
    expect(faultOf(viaJson(record(change)))).toBe(reason);
  });
});

describe('parseBatch', () => {
  test('never throws on arbitrary bytes, and never loses a good line among them', () => {
    const good = fc.string({ unit: 'binary' }).map((message) => JSON.stringify(record({ message })));
    const torn = fc.tuple(good, fc.nat(150)).map(([line, end]) => Buffer.from(line).subarray(0, end));
    const noise = fc.oneof(fc.uint8Array({ size: 'medium' }), torn, fc.json().map(Buffer.from));
    fc.assert(
      fc.property(fc.array(fc.oneof(good, noise)), fc.constantFrom('\n', '\r\n'), (pieces, newline) => {
        const body = Buffer.concat(pieces.flatMap((piece) => [Buffer.from(piece), Buffer.from(newline)]));
        const { records, rejected } = parseBatch(body);
        expect(records.map(({ line }) => line)).toEqual(pieces.filter((piece) => typeof piece === 'string'));
        const lines = body.toString().split('\n');
        expect(records.length + rejected.length).toBe(lines.filter((line) => line.trim()).length);
      }),
      { seed: SEED, numRuns: 500 },
    );
  });

  test('takes a byte-order mark, blank lines and a last line with no newline', () => {
    const line = JSON.stringify(record());
    expect(parseBatch(`\ufeff${line}\n\n \r\n${line}`)).toMatchObject({
      records: [{ line }, { line }],
      rejected: [],
    });
  });

  test('gives each bad line its number and its reason', () => {
    const deep = '['.repeat(100_000) + ']'.repeat(100_000);
    const body = Buffer.from(ndjson(['{', '', '[]', deep, 'x'.repeat(2 ** 20 + 1), '"\xff"']), 'latin1');
    expect(parseBatch(body).rejected).toEqual([
      { line: 1, reason: expect.stringContaining('not JSON') },
      { line: 3, reason: 'a record must be an object, not an array' },
      { line: 4, reason: 'the record nests deeper than the limit of 128' },
      { line: 5, reason: 'the line has 1048577 bytes, over the limit of 1048576' },
      { line: 6, reason: 'the line is not UTF-8' },
    ]);
  });

  test('takes a record that is exactly at the limits', () => {
    const line = JSON.stringify(record({ locpip001: { list: ['é'] } }));
    const lineBytes = Buffer.byteLength(line);
    const taken = (limits) => parseBatch(line, limits).records.length;
    expect([{ lineBytes, depth: 3 }, { lineBytes: lineBytes - 1 }, { depth: 2 }].map(taken)).toEqual([
      1, 0, 0,
    ]);
  });
});
