// What a release stored, later releases open. ClickHouse's tables are opened in the full suite.
import { createCollector } from 'emlog/collector';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { FORMAT_VERSION } from '../../../../src/node/collector/stores/clickhouse/schema.js';
import { MIGRATIONS } from '../../../../src/node/collector/stores/sqlite/schema.js';
import { emlog, sampleLine } from '../../../support/cli.js';
import { mountGroups } from '../../../support/collector-groups-contract.js';
import { clientOf, scratchFolder, TOKEN } from '../../../support/collector.js';
import { expectWhole, FIXTURES, fixturesOf, readFixture } from '../../../support/released-formats.js';

test('every version of every format has a fixture', async () => {
  const { emlogCatalog } = JSON.parse((await emlog(['catalog', '--built-in'])).stdout);
  const latest = { sqlite: MIGRATIONS.length, clickhouse: FORMAT_VERSION, catalog: emlogCatalog };
  for (const [kind, version] of Object.entries(latest)) expect(fixturesOf(kind), kind).toHaveLength(version);
});

test.each(fixturesOf('sqlite'))('%s opens whole', async (name) => {
  const file = join(scratchFolder(), 'logs.db');
  writeFileSync(file, gunzipSync(await readFixture(name)));
  await expectWhole(`sqlite:${file}`);
});

test.each(fixturesOf('sqlite').slice(0, -1))(
  'emlog query searches %s, and leaves it as it was',
  async (name) => {
    const file = join(scratchFolder(), 'logs.db');
    const stored = gunzipSync(await readFixture(name));
    writeFileSync(file, stored);
    const query = (...args) => emlog(['query', '--store', `sqlite:${file}`, '--json', ...args]);
    const lines = await readFixture('records.ndjson', 'utf8');

    expect(await query('--all')).toMatchObject({ status: 0, stdout: lines, stderr: '' });
    const error = `${lines.split('\n')[1]}\n`;
    expect(await query('--fingerprint', '06bdcb5f0403f164', 'severity=error')).toMatchObject({
      stdout: error,
      stderr: '',
    });
    expect(readFileSync(file).equals(stored)).toBe(true);
  },
);

test('a status that was stored is kept', async () => {
  const file = join(scratchFolder(), 'logs.db');
  writeFileSync(file, gunzipSync(await readFixture('sqlite-3.db.gz')));
  const { list } = mountGroups(`sqlite:${file}`, { retention: { days: Infinity } });
  expect(await list()).toMatchObject([{ fingerprint: '06bdcb5f0403f164', status: 'muted' }]);
});

test.each(fixturesOf('catalog'))('%s is served by a collector, and checks records', async (name) => {
  const catalog = join(FIXTURES, name);
  const collector = createCollector({ store: 'stdout', token: TOKEN, catalogs: [catalog] });
  onTestFinished(collector.close);
  expect((await clientOf(collector).get('catalog')).types.slice(0, 2)).toMatchObject([
    { code: 'locpip001', description: 'The loan is unchanged.', tags: ['approval'] },
    { code: 'locpip002', pii: ['borrower'] },
  ]);

  const bad = sampleLine({ code: 'locpip002', severity: 'info', locpip002: { rate: 'high' } });
  const input = (await readFixture('records.ndjson', 'utf8')) + bad;
  expect((await emlog(['validate', '--catalog', catalog], { input })).stdout).toBe(
    'stdin:5: locpip002.rate must be number\n5 records, 1 fault\n',
  );
});
