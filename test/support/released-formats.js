// Each fixture was written by a release, from records.ndjson and one source map. Never remake one.
import { createCollector } from 'emlog/collector';
import { readdirSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import { clientOf, TOKEN } from './collector.js';

export const FIXTURES = fileURLToPath(new URL('../node/collector/formats', import.meta.url));

export const fixturesOf = (kind) => readdirSync(FIXTURES).filter((name) => name.startsWith(`${kind}-`));

export const readFixture = (name, encoding) => readFile(join(FIXTURES, name), encoding);

/** `store` holds what a fixture does. */
export async function expectWhole(store) {
  const lines = await readFixture('records.ndjson', 'utf8');
  const collector = createCollector({ store, token: TOKEN, retention: { days: Infinity } });
  onTestFinished(collector.close);
  const { ask, get, find, send } = clientOf(collector);

  expect(await (await ask('export', { order: 'asc' })).text()).toBe(lines);
  expect(await find({ userId: 'u-17', sessionId: '9f1c0a4e6b7d2c35' })).toHaveLength(1);
  expect(await find({ q: 'rate>6 locked', appVersion: '21.1.0' })).toHaveLength(1);
  expect((await get('facets', { field: 'userId' })).values).toEqual([{ value: 'u-17', count: 2 }]);
  const { groups } = await get('groups');
  expect(groups).toMatchObject([{ count: 5, users: 1 }]);
  expect(JSON.stringify(await get('stacks', { id: groups[0].latest.id }))).toContain('src/approve.ts');

  // An error of the same kind must still join its group, and a resend must still be known.
  const [, error] = lines.split('\n', 2).map((line) => JSON.parse(line));
  expect(await send([error, { ...error, id: undefined }])).toMatchObject({ accepted: 1, duplicates: 1 });
  expect((await get('groups')).groups).toMatchObject([{ count: 6 }]);
}
