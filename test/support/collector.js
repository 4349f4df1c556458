import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ulid } from 'ulid';
import { onTestFinished } from 'vitest';
import { APP } from './records.js';

export const CLI = fileURLToPath(new URL('../../dist/esm/node/cli/main.js', import.meta.url));
export const TOKEN = 'test-token';
export const NOON = Date.parse('2025-03-01T12:00:00.000Z');

const idPrefix = ulid().slice(0, 16);
let made = 0;

/** A valid record with a new, rising id. A number as `time` is in milliseconds after `NOON`. */
export const record = ({ time = 0, ...fields } = {}) => ({
  emLog: '1.0',
  time: typeof time === 'number' ? new Date(NOON + time).toISOString() : time,
  code: 'locpip001',
  severity: 'info',
  logger: 'loans',
  ...APP,
  correlationId: 'a'.repeat(32),
  id: idPrefix + String(++made).padStart(10, '0'),
  ...fields,
});

export const manyRecords = (length, fields = () => ({})) =>
  Array.from({ length }, (_, index) => record(fields(index)));

export const ndjson = (records) =>
  records.map((item) => `${typeof item === 'string' ? item : JSON.stringify(item)}\n`).join('');

/** A folder that lasts until the end of the test. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'emlog-collector-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Talks to a collector, given as its URL or as what `createCollector` returned. */
export function clientOf(collector) {
  const request = (path, init) =>
    typeof collector === 'string'
      ? fetch(collector + path, init)
      : collector.fetch(new Request(`http://localhost${path}`, init));
  const post = (body, { query = '', ...init } = {}) =>
    request(`/v1/emlog${query}`, {
      method: 'POST',
      body: Array.isArray(body) ? ndjson(body) : body,
      ...init,
    });
  const ask = (route, parameters = {}, method = 'GET') =>
    request(`/v1/${route}?${new URLSearchParams(parameters)}`, {
      method,
      headers: { authorization: `Bearer ${TOKEN}` },
    });

  async function expectOk(answer) {
    const response = await answer;
    if (!response.ok) throw new Error(`${response.status}: ${await response.text()}`);
    return response.json();
  }

  const get = (...given) => expectOk(ask(...given));
  return {
    request,
    post,
    ask,
    get,
    send: (...given) => expectOk(post(...given)),
    find: async (parameters) =>
      (await get('records', { order: 'asc', limit: 100_000, ...parameters })).records.map(
        (item) => item.record,
      ),
  };
}

/** Serves a Node handler until the end of the test, and gives its URL. */
export async function listen(handler) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  onTestFinished(() => server.close().closeAllConnections());
  await once(server, 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

/** Runs `emlog collect` until the end of the test. `command` is what starts the CLI. */
export function runCollect(flags, { command = [process.execPath, CLI], env, cwd = scratchFolder() } = {}) {
  const child = spawn(command[0], [...command.slice(1), 'collect', ...flags], {
    cwd,
    env: { ...process.env, EMLOG_PORT: '0', ...env },
  });
  const output = { stdout: '', stderr: '' };
  const exited = once(child, 'close').then(([status]) => status);
  const listening = new Promise((resolve) => {
    for (const name of ['stdout', 'stderr'])
      child[name].setEncoding('utf8').on('data', (text) => {
        const [, url] = /listening on (\S+)\n/.exec((output[name] += text)) ?? [];
        if (url) resolve(url);
      });
  });
  onTestFinished(() => child.kill('SIGKILL') && exited);
  return { child, output, exited, listening, cwd };
}

/** As `runCollect`, with the test token, once it listens. */
export async function startCollect(flags = [], { env, ...options } = {}) {
  const run = runCollect(flags, { ...options, env: { EMLOG_TOKEN: TOKEN, ...env } });
  const url = await Promise.race([run.listening, run.exited]);
  if (typeof url !== 'string') throw new Error(`emlog collect ended: ${run.output.stderr}`);
  return { ...run, ...clientOf(url), url };
}
