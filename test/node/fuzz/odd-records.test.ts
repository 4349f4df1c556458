// One odd record never costs another, in any reader, format or store.
import { createCollector } from 'emlog/collector';
import * as formats from 'emlog/formats';
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { emlog } from '../../support/cli.js';
import { clientOf, listen, ndjson, scratchFolder, TOKEN } from '../../support/collector.js';
import { acceptedLines, fuzzing, oddLine } from '../../support/fuzz.js';
import { expectOddRecordsServed } from '../../support/odd-records.js';

const lines = acceptedLines(150);
const input = ndjson(lines);

function mount(store) {
  const collector = createCollector({ store, token: TOKEN });
  onTestFinished(collector.close);
  return clientOf(collector);
}

const { pretty, jsonSeq, ...jsonFormats } = formats;

test.each(Object.entries(jsonFormats))('%s gives one line of JSON, with the id', (_, format) => {
  for (const line of lines) {
    const output = format(line);
    expect(output, line).not.toMatch(/[\n\r\u2028]/);
    expect(JSON.stringify(JSON.parse(output)), line).toContain(JSON.parse(line).id);
  }
});

test('jsonSeq keeps the line, and pretty gives nothing that a terminal obeys', () => {
  for (const line of lines) {
    expect(jsonSeq(line)).toContain(line);
    expect(pretty(line, { wide: true }).replaceAll('\n', ''), line).not.toMatch(/\p{Cc}/u);
  }
});

test('SQLite serves them by every route', async () => {
  await expectOddRecordsServed(mount(`sqlite:${scratchFolder()}/logs.db`), 150);
});

test('a file keeps them as they were sent', async () => {
  const file = `${scratchFolder()}/logs.ndjson`;
  await mount(`file:${file}`).send(input);
  expect(readFileSync(file, 'utf8')).toBe(input);
});

test('an OTLP backend gets them all, as well-formed text', async () => {
  const received = [];
  const url = await listen(async (request, response) => {
    const body = JSON.parse(gunzipSync(await buffer(request)), (key, value) => {
      if (typeof value === 'string' && !value.isWellFormed()) received.push(`malformed: ${key}`);
      return value;
    });
    received.push(
      ...body.resourceLogs.flatMap(({ scopeLogs }) => scopeLogs.flatMap(({ logRecords }) => logRecords)),
    );
    response.setHeader('content-type', 'application/json').end('{}');
  });
  await mount(`otlp:${url}`).send(input);
  expect(received).toHaveLength(lines.length);
});

test('validate, pretty, import and query each take them all', async () => {
  // A damaged line may have a field twice, which these commands report by design.
  const lines = fc.sample(oddLine, fuzzing(100));
  const input = ndjson(lines);
  const store = ['--store', `sqlite:${scratchFolder()}/logs.db`];
  const count = lines.length.toLocaleString('en');
  const headingsIn = ({ stdout }) => stdout.match(/^\S/gm).length;
  const [validated, shown, imported] = await Promise.all(
    [['validate'], ['pretty'], ['import', ...store]].map((command) => emlog(command, { input })),
  );
  expect(validated.stdout).toBe(`${count} records, 0 faults\n`);
  expect(imported.stdout).toContain(`${count} records imported, 0 duplicates, 0 rejected`);
  const queried = await emlog(['query', '--all', ...store]);
  expect([headingsIn(shown), headingsIn(queried)]).toEqual([lines.length, lines.length]);
});
