// @vitest-environment jsdom
import { createLogger } from 'emlog';
import { instrument } from 'emlog/browser';
import { expect, test } from 'vitest';

test('in jsdom, instrument records with what is there, and undoes', async () => {
  const codes = [];
  const transports = [{ write: (line) => codes.push(JSON.parse(line).code) }];
  const log = createLogger({ team: 'LOC', appName: 'LOC.Pipeline', appVersion: '1.0.0', transports });
  const mock = (globalThis.fetch = async (_url, { headers }) => Response.json(headers, { status: 500 }));

  const undo = instrument(log);
  document.body.click();
  history.pushState(null, '', '/loans');
  const sentHeaders = await (await fetch('/api')).json();
  undo();

  expect(codes).toEqual(['puibrw010', 'puibrw011', 'puibrw007']);
  expect(sentHeaders).toHaveProperty('traceparent');
  expect(fetch).toBe(mock);
});
