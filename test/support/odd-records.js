import fc from 'fast-check';
import { expect } from 'vitest';
import { ndjson } from './collector.js';
import { acceptedLines, fuzzing, oddQuery } from './fuzz.js';

const FACET_FIELDS = ['appName', 'context.url', 'exception.cause.name', 'toString'];

/** Sends odd but valid records to a collector with an empty store, and reads them back by every route. */
export async function expectOddRecordsServed({ send, get, ask }, runs) {
  const lines = acceptedLines(runs);
  const { next } = await get('tail');
  expect(await send(ndjson(lines))).toEqual({ accepted: lines.length, duplicates: 0, rejected: [] });

  const exported = await (await ask('export')).text();
  expect(exported.split('\n').slice(0, -1).sort()).toEqual(lines.toSorted());
  expect((await get('records', { limit: 100_000 })).records).toHaveLength(lines.length);
  expect((await get('tail', { cursor: next, wait: 30 })).records).not.toEqual([]);
  const { buckets } = await get('counts');
  const counted = buckets.reduce(
    (sum, { trace, debug, info, warn, error }) => sum + trace + debug + info + warn + error,
    0,
  );
  expect(counted).toBe(lines.length);
  expect((await get('groups', { limit: 1000 })).groups).not.toEqual([]);
  for (const field of FACET_FIELDS) await get('facets', { field });
  for (const line of lines.slice(0, fuzzing(runs / 10).numRuns))
    await get('stacks', { id: JSON.parse(line).id });

  for (const q of fc.sample(oddQuery, fuzzing(runs / 10))) {
    const response = await ask('records', { q, limit: 3 });
    expect([200, 400], q).toContain(response.status);
    await response.json();
  }
  return lines;
}
