// Each database here was written by a release, from records.ndjson and one source map. Never remake one.
import { createCollector } from 'emlog/collector';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { MIGRATIONS } from '../../../../src/node/collector/stores/sqlite/schema.js';
import { clientOf, scratchFolder, TOKEN } from '../../../support/collector.js';

const fixture = (name) => readFileSync(join(import.meta.dirname, name));
const databases = readdirSync(import.meta.dirname).filter((name) => name.endsWith('.db.gz'));
const lines = fixture('records.ndjson').toString();

test('every version of the schema has a fixture', () => {
  expect(databases).toEqual(MIGRATIONS.map((_, index) => `sqlite-${index + 1}.db.gz`));
});

test.each(databases)('%s opens whole', async (name) => {
  const file = join(scratchFolder(), 'logs.db');
  writeFileSync(file, gunzipSync(fixture(name)));
  const collector = createCollector({ store: `sqlite:${file}`, token: TOKEN, retention: { days: Infinity } });
  onTestFinished(collector.close);
  const { ask, get, find, send } = clientOf(collector);

  expect(await (await ask('export', { order: 'asc' })).text()).toBe(lines);
  expect(await find({ userId: 'u-17', sessionId: '9f1c0a4e6b7d2c35' })).toHaveLength(1);
  const { groups } = await get('groups');
  expect(groups).toMatchObject([{ count: 5, users: 1 }]);
  expect(JSON.stringify(await get('stacks', { id: groups[0].latest.id }))).toContain('src/approve.ts');

  // An error of the same kind must still join its group, and a resend must still be known.
  const [, error] = lines.split('\n', 2).map((line) => JSON.parse(line));
  expect(await send([error, { ...error, id: undefined }])).toMatchObject({ accepted: 1, duplicates: 1 });
  expect((await get('groups')).groups).toMatchObject([{ count: 6 }]);
});
