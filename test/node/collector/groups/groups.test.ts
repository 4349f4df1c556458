import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openStore } from '../../../../src/node/collector/stores/open.js';
import { failure, mountGroups } from '../../../support/collector-groups-contract.js';
import { scratchFolder } from '../../../support/collector.js';

test('erasure leaves nothing of a user in the files', async () => {
  const folder = scratchFolder();
  const { send, list, get } = mountGroups(openStore(`sqlite:${folder}/logs.db`));
  await send([failure('no loan for Zebedee', { userId: 'Zebedee' }), failure('other', { userId: 'ann' })]);
  expect(await list()).toMatchObject([{ users: 1 }, { users: 1 }]);
  await get('records', { userId: 'Zebedee' }, 'DELETE');
  for (const name of readdirSync(folder).filter((name) => /\.db(-wal)?$/.test(name)))
    expect(readFileSync(join(folder, name)).includes('Zebedee'), name).toBe(false);
});

test('a bad status or an unknown group is refused', async () => {
  const { send, list, change, ask } = mountGroups(`sqlite:${scratchFolder()}/logs.db`);
  await send([failure('x')]);
  const [{ fingerprint }] = await list();
  for (const body of [{ status: 'regressed' }, { status: 'open', note: 1 }, null, 'open', undefined])
    expect((await change('PATCH', `groups/${fingerprint}`, body)).status).toBe(400);
  expect((await change('PATCH', `groups/${'0'.repeat(16)}`, { status: 'open' })).status).toBe(404);
  expect((await ask('groups/nothing')).status).toBe(404);
  expect((await ask('groups', { status: 'done' })).status).toBe(400);
});
