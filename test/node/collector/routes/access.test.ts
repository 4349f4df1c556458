import { createCollector } from 'emlog/collector';
import { expect, test } from 'vitest';
import { emlog } from '../../../support/cli.js';
import { record, runCollect, startCollect } from '../../../support/collector.js';

const statusOf = async (url, token, method = 'GET') =>
  (await fetch(`${url}/v1/records?userId=ann`, { method, headers: { authorization: `Bearer ${token}` } }))
    .status;

test('both token flags may be repeated, and a comma stays part of its token', async () => {
  const flags = '--token old --token new,er --read-token r1 --read-token r2'.split(' ');
  const { url } = await startCollect(flags);
  const statuses = (method) =>
    Promise.all(['old', 'new,er', 'r1', 'r2', 'new'].map((token) => statusOf(url, token, method)));
  expect(await statuses('GET')).toEqual([200, 200, 200, 200, 401]);
  expect(await statuses('DELETE')).toEqual([200, 200, 403, 403, 401]);
});

test('an erasure and a deletion are logged with their caller, and never with the token', async () => {
  const env = { EMLOG_TOKEN: 'first-secret, test-token' };
  const { url, send, get, output } = await startCollect([], { env });
  await send([record({ userId: 'ann\nb' })]);
  expect((await emlog(['query', '--url', url], { env })).stdout).toContain('locpip001');
  await get('records', { userId: 'ann\nb' }, 'DELETE');
  await get('sourcemaps', { appName: 'a', appVersion: '1' }, 'DELETE');
  await expect
    .poll(() => output.stderr.replace(/^emlog: \S+Z /gm, '').split('\n'), { timeout: 30_000 })
    .toEqual([
      'DELETE /v1/records?userId=ann%0Ab by token 2 from 127.0.0.1: 200 {"erased":1}',
      'DELETE /v1/sourcemaps?appName=a&appVersion=1 by token 2 from 127.0.0.1: 200 {"deleted":0}',
      '',
    ]);
});

test('a read token alone serves the viewer, and no other token is made up', async () => {
  const { listening, output } = runCollect([], { env: { EMLOG_READ_TOKEN: 'reader' } });
  const url = await listening;
  expect([await statusOf(url, 'reader'), (await fetch(`${url}/v1/viewer`)).status]).toEqual([200, 200]);
  expect(output.stdout).not.toContain('token');
});

test('one token cannot be of both kinds', () => {
  expect(() => createCollector({ token: ['a', 'b'], readToken: 'b' })).toThrow('different from token');
});
