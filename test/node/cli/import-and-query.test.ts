import { createCollector } from 'emlog/collector';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { text as readAll } from 'node:stream/consumers';
import { expect, onTestFinished, test, vi } from 'vitest';
import { emlog, EMLOG_BIN, project, sampleLine, startNode } from '../../support/cli.js';
import { parseRecords } from '../../support/records.js';

const numbered = (count) =>
  Array.from({ length: count }, (_, at) =>
    sampleLine({ message: `${at}`, time: new Date(1741080600000 + at).toISOString() }),
  );
const messagesOf = (text) => parseRecords(text).map(({ message }) => message);

async function listen(handler) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return { server, url: `http://127.0.0.1:${server.address().port}` };
}

function realCollector(options = {}) {
  const collector = createCollector({
    store: `sqlite:${join(project(), 'logs.db')}`,
    token: 'secret',
    ...options,
  });
  onTestFinished(collector.close);
  return listen(collector.handler);
}

test('a messy file is normalised and counted; once mended, a second import adds only what was missing', async () => {
  const odd = sampleLine({ severity: 'Warning', message: 'odd', userId: 0, locpip001: { loan: 0 } })
    .replaceAll(':0,', ':17,')
    .replace(':0}', ':12345678901234567891}');
  const twins = `${sampleLine()}\nweb | ${sampleLine()}\n`;
  const cwd = project({
    'app.log': `starting\n${sampleLine({ team: undefined })}\n${twins}${odd}\n{"emLog":"1`,
    'mended.log': `${sampleLine({ team: 'NEW' })}\n${twins}${odd}\n`,
  });
  expect(await emlog(['import', 'app.log', '--store', 'sqlite:logs.db'], { cwd })).toEqual({
    status: 1,
    stdout:
      '3 records imported, 0 duplicates, 2 rejected, 1 other line skipped\n' +
      'normalised: prefix in 1 record, severity in 1 record, userId in 1 record\n',
    stderr:
      'app.log:1: skipped, not a record: starting\napp.log:2: team is missing\napp.log:6: the record is cut short\n',
  });
  expect(await emlog(['import', 'mended.log', '--store', 'sqlite:logs.db'], { cwd })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('1 record imported, 3 duplicates, 0 rejected'),
  });

  const { stdout } = await emlog(['query', '--store', 'sqlite:logs.db', '--user', '17', '--json'], { cwd });
  expect(parseRecords(stdout)).toMatchObject([{ severity: 'warn', userId: '17' }]);
  expect(stdout).toContain('{"loan":12345678901234567891}');
});

test("an import fits a collector's limits, and query gives the latest or all, oldest first", async () => {
  const { url } = await realCollector({ keys: ['k'], limits: { bodyBytes: 20_000, lineBytes: 1000 } });
  const input = [
    ...numbered(300),
    sampleLine({ message: 'x'.repeat(2000) }),
    sampleLine({ message: 'x'.repeat(30_000) }),
  ].join('\n');
  const imported = await emlog(['import', '--url', url, '--key', 'k'], { input });
  expect(imported).toMatchObject({ status: 1, stdout: '300 records imported, 0 duplicates, 2 rejected\n' });
  expect(imported.stderr).toMatch(/^stdin:301: .*limit of 1000\nstdin:302: .*status 413.*\n$/);

  const query = (...args) => emlog(['query', '--url', url, ...args], { env: { EMLOG_TOKEN: 'secret' } });
  const latest = await query('--limit', '2');
  expect(latest.stdout).toMatch(
    /^2025-03-04T09:30:00.298Z ERROR LOC.Pipeline@21.1.0 locpip001 298 .*\n.* 299 .*\n$/,
  );
  expect(latest.stderr).toContain('the latest 2 records');
  expect(messagesOf((await query('--all', '--json')).stdout)).toEqual(messagesOf(numbered(300).join('\n')));
});

test.each([
  ['--since', 'yesterday', 'an ISO 8601 time'],
  ['--since', '30', 'an age with its unit'],
  ['--user', '', 'given a value'],
])('query refuses %s %j by the name of the flag', async (flag, value, expected) => {
  expect(await emlog(['query', flag, value], { cwd: project() })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(`^emlog: option '${flag}.*must be ${expected}.*\n$`),
  });
});

test("import takes a collector's prefix with or without a slash, and query takes the viewer's link", async () => {
  const { url } = await realCollector({ basePath: '/logs' });
  const input = sampleLine({ id: '01JNG6Z5Y0ABCDEFGHJKMNPQRS' });
  expect((await emlog(['import', '--url', `${url}/logs`], { input })).stdout).toContain('1 record imported');
  await emlog(['import', '--url', `${url}/logs/`], { input: `${input}\n${sampleLine()}` });
  const flags = ['--url', `${url}/logs/v1/viewer?view=errors`, '--token', 'secret', '--json'];
  expect((await emlog(['query', ...flags, '--id', JSON.parse(input).id])).stdout).toBe(`${input}\n`);
});

test('an import waits as long as Retry-After says, and takes a bare 2xx as an acknowledgement', async () => {
  const requests = [];
  const { url } = await listen(async (req, res) => {
    requests.push({ at: performance.now(), url: req.url, body: await readAll(req) });
    res.writeHead(requests.length === 1 ? 429 : 204, { 'retry-after': '1' }).end();
  });
  const { status, stdout } = await emlog(['import', '--url', `${url}/intake`], { input: sampleLine() });
  expect([status, stdout]).toEqual([0, '1 record imported, 0 duplicates, 0 rejected\n']);
  expect(requests[1]).toMatchObject({ url: '/intake', body: requests[0].body });
  expect(requests[1].at - requests[0].at).toBeGreaterThanOrEqual(1000);
});

test.each([
  [503, '', 2, 'status 503'],
  [401, '{"error":"key is missing or unknown"}', 1, 'status 401, key is missing or unknown'],
  [200, '<!doctype html>', 2, 'it answered with a web page'],
  [302, '', 1, 'status 302, a redirect; give the URL that it leads to'],
])('an import gives up on %i %s after %i requests, and says why', async (status, body, expected, reason) => {
  let requests = 0;
  const { url } = await listen((_, res) => res.writeHead(status).end(body, () => requests++));
  const result = await emlog(['import', '--url', url, '--key', 'hidden', '--retries', '1'], {
    input: sampleLine(),
  });
  expect(result).toMatchObject({ status: 2, stdout: '0 records imported, 0 duplicates, 0 rejected\n' });
  expect(result.stderr.split('\n').at(-2)).toBe(`emlog: gave up on ${url}/v1/emlog: ${reason}`);
  expect(requests).toBe(expected);
});

test('query follows what a live import sends, each record once, across a broken connection', async () => {
  const { url, server } = await realCollector();
  const lines = numbered(3);
  const importer = startNode([EMLOG_BIN, 'import', '--url', url]);
  const follower = startNode([EMLOG_BIN, 'query', '--url', url, '--token', 'secret', '--follow', '--json']);
  const sees = (messages) =>
    vi.waitFor(() => expect(messagesOf(follower.output.stdout)).toEqual(messages), 30_000);

  importer.child.stdin.write(`${lines[0]}\n`);
  await sees(['0']);
  importer.child.stdin.write(`${lines[1]}\n`);
  await sees(['0', '1']);
  await vi.waitFor(() => {
    server.closeAllConnections();
    expect(follower.output.stderr).toContain('waiting for it');
  }, 30_000);
  importer.child.stdin.end(lines[2]);
  await sees(['0', '1', '2']);
  expect((await importer.exited).status).toBe(0);
});

test.each([
  [['query'], 'there is no store at typo.db'],
  [['import', 'missing.log'], 'cannot read missing.log: no such file or directory'],
])('%j with a mistyped name says so, and makes no store', async (args, message) => {
  const cwd = project();
  expect(await emlog([...args, '--store', 'sqlite:typo.db'], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
  expect(existsSync(join(cwd, 'typo.db'))).toBe(false);
});

test('an import sends NDJSON, or the type and headers that it is given', async () => {
  const seen = [];
  const { url } = await listen((req, res) => res.end(() => seen.push(req.headers)));
  const flags = ['--content-type', 'application/json', '--header', 'Authorization: Splunk a:b'];
  for (const more of [[], flags]) await emlog(['import', '--url', url, ...more], { input: sampleLine() });
  expect(seen).toMatchObject([
    { 'content-type': 'application/x-ndjson' },
    { 'content-type': 'application/json', authorization: 'Splunk a:b' },
  ]);
});

test('query takes a query as its arguments or as a flag, and says where a bad one is wrong', async () => {
  const { url } = await realCollector();
  const body = ['Loan saved', 'Loan lost', 'Rate saved'].map((message) => sampleLine({ message })).join('\n');
  await fetch(`${url}/v1/emlog`, { method: 'POST', body });
  const query = (...args) => emlog(['query', '--url', url, '--token', 'secret', '--json', ...args]);
  const [found, bad] = await Promise.all([query('saved', 'severity=error', '-q', '-rate'), query('n>x')]);
  expect(messagesOf(found.stdout)).toEqual(['Loan saved']);
  expect(bad).toMatchObject({ status: 2, stderr: expect.stringContaining('at character 3, a number') });
});

test.each([
  ['fails if a proxy ends it early at the end of a line', false, 2, 'emlog: the export was cut short\n'],
  ['succeeds if its newest record was erased meanwhile', true, 0, ''],
])('an export %s', async (_, isErased, status, stderr) => {
  const { url: behind } = await realCollector();
  const [first, second] = numbered(2);
  await fetch(`${behind}/v1/emlog`, {
    method: 'POST',
    body: `${first}\n${JSON.stringify({ ...JSON.parse(second), userId: 'u-17' })}`,
  });
  const { url } = await listen(async (request, response) => {
    const headers = { authorization: request.headers.authorization };
    const isExport = request.url.startsWith('/v1/export');
    if (isExport && isErased) await fetch(`${behind}/v1/records?userId=u-17`, { method: 'DELETE', headers });
    const answer = await fetch(behind + request.url, { headers });
    const text = await answer.text();
    response.setHeader('content-type', answer.headers.get('content-type'));
    response.end(isExport ? text.slice(0, text.indexOf('\n') + 1) : text);
  });
  const result = await emlog(['query', '--all', '--json', '--url', url, '--token', 'secret']);
  expect(result).toEqual({ status, stderr, stdout: `${first}\n` });
});
