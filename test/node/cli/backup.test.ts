import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { emlog, project } from '../../support/cli.js';
import { manyRecords, startCollect, TOKEN } from '../../support/collector.js';

const MAP = JSON.stringify({ version: 3, sources: ['a.ts'], mappings: 'AAAA' });
const RELEASE = { appName: 'app', appVersion: '1' };

test('a backup that is made during ingest restores all that had been acknowledged', async () => {
  const live = await startCollect();
  const { cwd } = live;
  const before = manyRecords(500, (index) => ({ message: `loan L-${index}` }));
  await live.send(before);
  await live.request(`/v1/sourcemaps?${new URLSearchParams({ ...RELEASE, file: 'a.js' })}`, {
    method: 'PUT',
    headers: { authorization: `Bearer ${TOKEN}` },
    body: MAP,
  });

  let backup;
  void emlog(['backup', 'backups/monday.db'], { cwd }).then((result) => (backup = result));
  while (!backup) await live.send(manyRecords(10));
  expect(backup).toMatchObject({ status: 0, stderr: '' });
  expect(readdirSync(join(cwd, 'backups'))).toEqual(['monday.db']);
  expect(statSync(join(cwd, 'backups/monday.db')).mode).toBe(statSync(join(cwd, 'emlog.db')).mode);

  const restored = await startCollect(['--store', 'sqlite:backups/monday.db'], { cwd });
  const kept = await restored.find();
  expect(kept.slice(0, before.length)).toEqual(before);
  expect(kept.length % 10, 'no batch is torn').toBe(0);
  expect(backup.stdout).toBe(`${kept.length.toLocaleString('en')} records backed up to backups/monday.db\n`);
  expect(await restored.find({ q: 'L-417' })).toEqual([before[417]]);
  expect((await restored.get('sourcemaps', RELEASE)).maps).toMatchObject([{ file: 'a.js' }]);
  expect(await restored.send([before[0], ...manyRecords(1)])).toMatchObject({ accepted: 1, duplicates: 1 });
});

test('a backup that cannot be made says why, and leaves the folder as it was', async () => {
  const cwd = project({ 'notes.txt': 'not SQLite\n'.repeat(100), 'taken.db': 'precious' });
  const cases = [
    [['copy.db'], 'there is no store at emlog.db'],
    [['taken.db', '--store', 'sqlite:notes.txt'], 'taken.db exists already'],
    [['copy.db', '--store', 'sqlite:notes.txt'], 'not a database'],
    [['copy.db', '--store', 'file:notes.txt'], 'only a store such as sqlite:FILE'],
  ];
  const results = await Promise.all(cases.map(([flags]) => emlog(['backup', ...flags], { cwd })));
  expect(results).toMatchObject(
    cases.map(([, why]) => ({ status: 2, stderr: expect.stringContaining(why) })),
  );
  expect(readdirSync(cwd).sort()).toEqual(['node_modules', 'notes.txt', 'taken.db']);
  expect(readFileSync(join(cwd, 'taken.db'), 'utf8')).toBe('precious');
});
