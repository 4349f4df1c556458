import { expect, test } from 'vitest';
import { CLI, record, startCollect, TOKEN } from '../../../support/collector.js';
import { APP } from '../../../support/records.js';

const MIB = 1024 ** 2;
const RELEASE = { appName: APP.appName, appVersion: APP.appVersion };

const mapOf = (fields) => JSON.stringify({ version: 3, sources: ['a.ts'], mappings: 'AAAA', ...fields });
const filling = (piece, mebibytes = 28) => piece.repeat((mebibytes * MIB) / piece.length);
const SECTION = `{"offset":{"line":0,"column":0},"map":${mapOf()}}`;

/** Each is within the limit on bytes, and would take hundreds of megabytes as objects. */
const PAST_A_LIMIT = {
  segments: () => mapOf({ mappings: filling('CAAC,') }),
  lines: () => mapOf({ mappings: filling(';') }),
  'lines of source': () => mapOf({ sourcesContent: [filling('a\n', 18)] }),
  values: () => mapOf().replace('{', `{"x":[${filling('{},')}0],`),
  sections: () => `{"version":3,"sections":[${filling(`${SECTION},`, 4)}${SECTION}]}`,
  'characters of paths': () => mapOf({ sourceRoot: filling('a', 1), sources: Array(5000).fill('a') }),
};

test('on a heap of 256 MB, a dense map is refused by the limit that it passes, or else is decoded', async () => {
  const command = [process.execPath, '--max-old-space-size=256', CLI];
  const { request, send, get } = await startCollect([], { command });
  const put = (file, body) =>
    request(`/v1/sourcemaps?${new URLSearchParams({ ...RELEASE, file })}`, {
      method: 'PUT',
      headers: { authorization: `Bearer ${TOKEN}` },
      body,
    });

  for (const [limit, make] of Object.entries(PAST_A_LIMIT)) {
    const response = await put('app.js', make());
    expect([response.status, (await response.json()).error]).toEqual([
      400,
      expect.stringMatching(new RegExp(`more than \\d+ ${limit}$`)),
    ]);
  }

  const largest = mapOf({ mappings: filling('CAAC,', 19), sourcesContent: [filling('ő = 1;\n', 9)] });
  expect((await put('app.js', largest)).status).toBe(200);
  const stack = '    at f (https://example.com/app.js:1:3000001)';
  const failure = record({ exception: { name: 'Error', message: '', stack } });
  await send([failure]);
  for (const { stacks } of await Promise.all([1, 2].map(() => get('stacks', { id: failure.id }))))
    expect(stacks[0].frames[0].original.column).toBe(3000001);
});
