import fc from 'fast-check';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { createIdDeriver } from '../../../src/node/log-files/derived-ids.js';
import { normalizeRecord } from '../../../src/node/log-files/normalize.js';
import { readLogFile } from '../../../src/node/log-files/read.js';
import { scanObject } from '../../../src/node/log-files/scan-object.js';
import { createSplitter } from '../../../src/node/log-files/splitter.js';
import { stringifyExact } from '../../../src/shared/formats/exact-json.js';
import { project, sampleLine, sampleRecord } from '../../support/cli.js';
import { parseRecord } from '../../support/records.js';

const records = ['Zoë 💸', 'a } b { "c" \\', 'kept \ufffd'].map((message) =>
  sampleRecord({ message, locpip001: { list: [{ a: 1 }], flag: null } }),
);
const lines = records.map((record) => JSON.stringify(record));
const each = (wrap) => lines.map(wrap).join('');
const clean = each((line) => `${line}\n`);
const indented = records.map((record) => JSON.stringify(record, null, 2));
const docker = (log) => `${JSON.stringify({ log, stream: 'stdout', time: '2025-03-04T09:30:00Z' })}\n`;
const cri = (tag, text) => `2025-03-04T09:30:00.123456789Z stdout ${tag} ${text}\n`;

const jsonLine = (value) => `${JSON.stringify(value)}\n`;
const journal = (MESSAGE) => jsonLine({ __CURSOR: 's=1', PRIORITY: '6', _PID: '7', MESSAGE });

const summarize = (entries) => ({
  records: entries.filter(({ kind }) => kind === 'record').map(({ value }) => value),
  told: entries.filter(({ reason }) => reason).map(({ kind, line, reason }) => `${line} ${kind}: ${reason}`),
});

async function read(content, options?) {
  const entries = [];
  for await (const batch of readLogFile(join(project({ log: content }), 'log'), options))
    entries.push(...batch);
  return summarize(entries);
}

const LAYOUTS = {
  'a byte-order mark': `\ufeff${clean}`,
  'a byte-order mark on every line': each((line) => `\ufeff${line}\n`),
  CRLF: each((line) => `${line}\r\n`),
  'bare CR': each((line) => `${line}\r`),
  'blank lines': each((line) => `\n \t\n${line}\n`),
  'no last line ending': clean.trim(),
  'no line endings': lines.join(''),
  'a comma after each line': each((line) => `${line},\n`),
  'a JSON array': JSON.stringify(records),
  'an indented array': JSON.stringify(records, null, 2).replaceAll('\n', '\r\n'),
  'indented objects': indented.join('\n'),
  'RFC 7464': each((line) => `\x1e${line}\n`),
  'a Compose prefix': each((line) => `web-1  | ${line}\n`),
  'a kubectl prefix': each((line) => `[pod/web-7d/app] 2025-03-04T09:30:00Z ${line}\n`),
  "a collector's answer": JSON.stringify({ records: records.map((record) => ({ record })), next: null }),
  "journald's JSON": each(journal),
  "journald's JSON, with messages as bytes": each((line) => journal([...Buffer.from(`\x1e${line}`)])),
  'a wrapper within a wrapper': each((line) => journal(docker(`${line}\n`))),
  "CloudWatch's events": JSON.stringify(
    { events: lines.map((message) => ({ timestamp: 1, message })) },
    null,
    2,
  ),
  "Elasticsearch's hits": jsonLine({
    took: 1,
    hits: { hits: records.map((_source) => ({ _id: 'x', _source })) },
  }),
  "Loki's streams": jsonLine({
    data: { result: [{ stream: {}, values: lines.map((line) => ['17', line]) }] },
  }),
  "Google Cloud's entries": JSON.stringify(
    records.map((jsonPayload) => ({ severity: 'ERROR', jsonPayload })),
  ),
  "Splunk's results, with fields copied beside the text": each((_raw, index) =>
    jsonLine({ result: { _raw, emLog: '1.0', time: records[index].time, severity: 'error' } }),
  ),
  'a wrapper with the record both as text and parsed': each((log) =>
    jsonLine({ log, parsed: JSON.parse(log) }),
  ),
  'an array of texts': JSON.stringify(lines),
  'rows of CSV': each((line) => `2025-03-04,web,"${line.replaceAll('"', '""')}"\r\n`),
  logfmt: each((line) => `level=info msg=${JSON.stringify(line)} pod=web\n`),
};

const WRAPPINGS = {
  'UTF-16 from PowerShell': Buffer.from(`\ufeff${clean}`, 'utf16le'),
  'UTF-16 with no mark': Buffer.from(clean, 'utf16le'),
  'big-endian UTF-16': Buffer.from(`\ufeff${clean}`, 'utf16le').swap16(),
  gzip: gzipSync(clean),
  'several gzips joined': Buffer.concat(lines.map((line) => gzipSync(`${line}\n`))),
  'gzipped UTF-16': gzipSync(Buffer.from(`\ufeff${clean}`, 'utf16le')),
  "Docker's own file, with broken lines": each(
    (line) => docker(line.slice(0, 50)) + docker(`${line.slice(50)}\n`),
  ),
  "Kubernetes' own file, with broken lines": each(
    (line) => cri('P', line.slice(0, 50)) + cri('F', line.slice(50)),
  ),
};

test.each(Object.entries({ ...LAYOUTS, ...WRAPPINGS }))(
  'a file with %s reads as the clean file',
  async (_, content) => {
    expect(await read(content)).toEqual({ records, told: [] });
  },
);

describe('an export that is too large to hold', () => {
  const many = Array.from({ length: 150 }, (_, index) =>
    sampleRecord({ message: `${index} `.padEnd(8000, 'x') }),
  );
  const texts = many.map((record) => JSON.stringify(record));
  const EXPORTS = {
    'objects, indented': JSON.stringify(
      { took: 1.5, hits: { hits: many.map((_source) => ({ _source })) } },
      null,
      2,
    ),
    'texts in objects': JSON.stringify({ events: texts.map((message) => ({ message })), next: null }),
    'texts in arrays, within an array': JSON.stringify([
      { stream: {}, values: texts.map((text) => ['17', text]) },
    ]),
  };

  test.each(Object.entries(EXPORTS))('is read whole, with its records as %s', async (_, content) => {
    expect(await read(`${content}\n${clean}`)).toEqual({ records: [...many, ...records], told: [] });
  });

  test('says so if it is cut short', async () => {
    expect(await read(EXPORTS['texts in objects'].slice(0, -50))).toEqual({
      records: many.slice(0, -1),
      told: ['1 broken: the export is cut short'],
    });
  });

  test.each([
    ['a long text', { message: 'x'.repeat(1.2e6), emLog: '1.0' }],
    ['many values', { list: Array(150).fill('x'.repeat(8000)), severity: 'info' }],
  ])('is not confused with a record that has %s', async (_, record) => {
    expect(await read(jsonLine(record) + clean)).toEqual({
      records,
      told: ['1 broken: the record is larger than 1 MiB'],
    });
  });
});

describe('what is not a record is told once, by line, and costs no neighbour', () => {
  const CUT = '2 broken: the record is cut short';
  test.each([
    ['a banner', '> app@1.0 start {port: 3000}\n', '2 other: not a record'],
    ['a banner that holds JSON', 'config {"port":3000}\n', '2 other: not a record'],
    ['a banner in brackets', '[nodemon] restarting\n', '2 other: not a record'],
    [
      "another logger's line",
      '{"level":30,"msg":"hi"}\n',
      '2 broken: not an emLog record: it has no emLog field',
    ],
    ['a line torn in a string', `${lines[0].slice(0, 30)}\n`, CUT],
    ['a line torn after a colon', '{"emLog":"1.0","context":\n', CUT],
    ['a torn line that the next record continues', lines[0].slice(0, 30), CUT],
    ['a line that lost its start', `${lines[0].slice(40)}\n`, '2 broken: not a whole record'],
    ['the end of a record right before the next', lines[0].slice(40), '2 broken: not a whole record'],
    [
      'a trailing comma',
      '{"emLog":"1.0",}\n',
      '2 broken: not valid JSON: a trailing comma stands before a closing } or ]',
    ],
    ...[
      ['an indented record with a trailing comma', indented[0].replace(/\n}$/, ',\n}')],
      ['a trailing comma deep in an indented record', indented[0].replace('"a": 1', '"a": 1,')],
      [
        'a trailing comma in a record that lost its indentation',
        indented[0].replace(/\n}$/, ',\n}').replace(/^ +/gm, ''),
      ],
    ].map(([name, text]) => [name, `${text}\n`, expect.stringMatching(/^2 broken: .* a trailing comma/)]),
    ["systemd's own message in a journal", journal('Started app.service.'), '2 other: not a record'],
    ['a message that journalctl left out', journal(null), expect.stringMatching(/^2 broken: .* --all$/)],
    [
      'NaN at the end of a line',
      `${indented[0].replace('"a": 1', '"a": NaN')}\n`,
      '2 broken: not valid JSON at: NaN',
    ],
    ['a torn record in a wrapper', journal(lines[0].slice(0, 30)), CUT],
    [
      'a broken indented record',
      `${indented[0].replace('"time"', "'t'")}\n`,
      expect.stringMatching(/^2 broken: not valid JSON at: 't'/),
    ],
    ['a repeated key', '{"emLog":"1.0","a":1,"a":2}\n', '2 broken: the key "a" is written twice'],
    ['deep nesting', `{"emLog":${'{"a":'.repeat(9999)}\n`, '2 broken: nested more than 128 levels deep'],
    [
      'a huge record',
      `${sampleLine({ message: 'x'.repeat(2.2e6) })}\n`,
      '2 broken: the record is larger than 1 MiB',
    ],
    ['a huge banner', `${'x'.repeat(2.2e6)}\n`, '2 other: not a record'],
  ])('%s', async (_, text, told) => {
    expect(await read(`${lines[0]}\n${text}${lines[1]}\n${lines[2]}\n`)).toEqual({ records, told: [told] });
  });

  test('a torn last line', async () => {
    expect(await read(clean + lines[0].slice(0, -1))).toEqual({
      records,
      told: ['4 broken: the record is cut short'],
    });
  });

  test('an array that is not closed', async () => {
    expect(await read(`[${lines.join(',\n')}`)).toEqual({
      records,
      told: ['3 broken: the array is cut short after this record'],
    });
  });

  test('each stray item of an array', async () => {
    const told = ['1 broken: not a whole record', '1 broken: not a whole record'];
    expect(await read(`[${lines[0]},42,${lines[1]},"x",${lines[2]}]`)).toEqual({ records, told });
  });

  test('a stray first item of an array', async () => {
    expect(await read(`[null,${lines.join(',')}]`)).toMatchObject({
      records,
      told: [expect.stringMatching(/^1 /)],
    });
  });

  test('a gzip that is cut short', async () => {
    const { records: found, told } = await read(gzipSync(clean.repeat(500)).subarray(0, -4));
    expect(found).toHaveLength(1500);
    expect(told).toEqual(['1500 broken: the gzip data is damaged here: unexpected end of file']);
  });
});

test('a legacy encoding is not guessed, and is read when it is named', async () => {
  const content = Buffer.from(sampleLine({ message: 'Zoë \x80' }), 'latin1');
  expect((await read(content)).told).toEqual([expect.stringMatching(/^1 broken: not UTF-8.*--encoding/)]);
  expect((await read(content, { encoding: 'windows-1252' })).records[0].message).toBe('Zoë €');
});

test('a legacy encoding that breaks the JSON is named as the cause', async () => {
  const content = Buffer.from(sampleLine({ message: 'HERE' }).replace('HERE', '\x95\x5c\x8e\xa6'), 'latin1');
  expect((await read(content)).told).toEqual([expect.stringMatching(/^1 broken: not UTF-8/)]);
  expect((await read(content, { encoding: 'shift_jis' })).records[0].message).toBe('表示');
});

test('a character that straddles two reads stays whole', async () => {
  const record = sampleRecord({ message: '💸€ë'.repeat(60_000) });
  expect(await read(JSON.stringify(record))).toEqual({ records: [record], told: [] });
});

test('where the reads fall changes nothing', () => {
  const texts = fc.constantFrom(...Object.values(LAYOUTS), `hello {\n${lines[0].slice(0, 60)}\n${clean}bye`);
  const split = (pieces) => {
    const splitter = createSplitter();
    return summarize([...pieces.flatMap(splitter.push), ...splitter.end()]);
  };
  const property = fc.property(texts, fc.integer({ min: 1, max: 90 }), (text, size) => {
    expect(split(text.match(new RegExp(`[^]{1,${size}}`, 'gu')))).toEqual(split([text]));
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test('the scanner takes exactly what JSON.parse takes', () => {
  const edit = fc.constantFrom('', ...'{}[],:"\\ 0-e.\n');
  const property = fc.property(fc.json(), fc.nat(), edit, (json, at, character) => {
    const whole = `{"a":${json}}`;
    const place = 1 + (at % (whole.length - 1));
    const text = whole.slice(0, place) + character + whole.slice(place + 1);
    const scan = scanObject(text, 0);
    expect(scanObject(whole, 0)).toMatchObject({ outcome: 'whole', end: whole.length });
    expect(scanObject(whole.slice(0, place), 0).outcome).toBe('unfinished');
    if (scan.outcome === 'whole') JSON.parse(text.slice(0, scan.end));
    else expect(() => JSON.parse(text)).toThrow();
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

describe('other spellings', () => {
  const normalized = (line) => stringifyExact(normalizeRecord(line).record);

  test.each([
    [{ severity: 'ERROR' }, {}],
    [{ severity: 'Warning' }, { severity: 'warn' }],
    [{ severity: 'FATAL' }, { context: { fatal: 'true' } }],
    [{ time: '2025-03-04T10:30:00+01:00' }, {}],
    [{ time: '2025-03-04 04:00:00,000999-0530' }, {}],
    [{ time: 1741080600000 }, {}],
    [{ time: 1741080600.25 }, { time: '2025-03-04T09:30:00.250Z' }],
    [{ correlationId: '4BF92F35-77B3-4DA6-A3CE-929D0E0E4736' }, {}],
    [{ userId: 17, instanceId: null, emLog: 1 }, { userId: '17' }],
    [{ logger: undefined, code: undefined }, { code: 'puilog001' }],
    [
      { context: { pid: 7, host: 'a' }, host: { b: 1 } },
      { context: { pid: '7', host: 'a', _host: '{"b":1}' } },
    ],
    [{ id: 'row-9' }, { context: { originalId: 'row-9' } }],
  ])('%j becomes %j', (given, expected) => {
    expect(parseRecord(normalized(sampleLine(given)))).toEqual(sampleRecord(expected));
  });

  test.each(['2025-03-04T09:30:00', '03/04/2025 09:30 UTC', '2025-02-30T09:30:00Z', 20250304])(
    'the time %s is not guessed at',
    (time) => {
      expect(normalizeRecord(sampleLine({ time })).record.time).toBe(time);
    },
  );

  test('numbers keep their digits', () => {
    const line = sampleLine({ appVersion: 'V', userId: 'N', locpip001: { loan: 'N', text: ':1.0,' } });
    const result = normalized(line.replaceAll('"N"', '12345678901234567891').replace('"V"', '21.10'));
    expect(result).toContain('"appVersion":"21.10"');
    expect(result).toContain(
      '"userId":"12345678901234567891","locpip001":{"loan":12345678901234567891,"text":":1.0,"}',
    );
  });
});

test('derived ids are all different and always the same, however far apart equal records are', () => {
  const property = fc.property(fc.array(fc.nat(12), { maxLength: 80, size: 'max' }), (times) => {
    const idsOf = (derive) => times.map((time) => derive(`record ${time}`, time));
    const ids = idsOf(createIdDeriver(3));
    expect(new Set(ids).size).toBe(times.length);
    expect(idsOf(createIdDeriver(3))).toEqual(ids);
  });
  fc.assert(property, { seed: 1 });
});
