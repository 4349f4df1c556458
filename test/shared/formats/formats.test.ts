import { consoleTransport, createLogger } from 'emlog';
import * as formats from 'emlog/formats';
import { createRecorder } from 'emlog/testing';
import { expect, test, vi } from 'vitest';
import { otlpRequest } from '../../../src/shared/formats/otlp.js';
import { sampleLine, sampleRecord } from '../../support/cli.js';
import { APP } from '../../support/records.js';

const { awsLambda, ecs, googleCloud, jsonSeq, logstash, otlp, pretty } = formats;
const JSON_FORMATS = Object.entries({ awsLambda, ecs, googleCloud, logstash, otlp });

const record = sampleRecord({
  index: 'pui',
  logger: 'loans.approve',
  instanceId: 'bank-9',
  userId: 'u-17',
  locpip001: { loanId: 'L-1', amount: 12.5, parts: [3, true, null] },
  context: { spanId: '00f067aa0ba902b7', 'http.route': '/a', http_route: '/b', 'user.id': 'other-user' },
  exception: {
    name: 'TypeError',
    message: 'no rate',
    stack: 'TypeError: no rate\n    at approve (app.js:1:2)',
    status: 'status-503',
    cause: { name: 'RangeError', message: 'too low', stack: 'rate@app.js:3:4' },
  },
  id: '01JNG6Z5Y0ABCDEFGHJKMNPQRS',
});
const line = JSON.stringify(record);
const STACK =
  'TypeError: no rate\n    at approve (app.js:1:2)\nCaused by: RangeError: too low\n    rate@app.js:3:4';
const leavesOf = (value) =>
  value && typeof value === 'object'
    ? Object.values(value).flatMap(leavesOf)
    : value === null
      ? []
      : [String(value).toLowerCase()];

test.each(JSON_FORMATS)('%s loses no value', (name, format) => {
  const expected = name === 'otlp' ? { ...record, time: '1741080600000000000' } : record;
  expect(leavesOf(JSON.parse(format(line)))).toEqual(expect.arrayContaining(leavesOf(expected)));
});

test.each(Object.entries(formats))('%s keeps every digit, and text stays on its line', (_, format) => {
  const awkward = sampleLine({ message: 'a\nb\u2028c', locpip001: { n: 0 } })
    .replace(':0}', ':9007199254740993}')
    .replace('\u2028', '\\u2028');
  expect(format(awkward)).toContain('9007199254740993');
  expect(format(awkward)).not.toMatch(/[\n\u2028]/);
});

test.each(Object.entries(formats))('%s works as a transport format, after redaction', (_, format) => {
  const debug = vi.spyOn(console, 'debug').mockImplementation(() => {});
  const log = createLogger({ ...APP, level: 'trace', transports: [consoleTransport({ format })] });
  log.trace({ password: 'hunter2' });
  const [[output]] = debug.mock.calls;
  debug.mockRestore();
  expect(output).toContain('[Redacted]');
  expect(output).not.toContain('undefined');
});

test('ECS starts with its four required fields, and its labels have no dots', () => {
  const event = JSON.parse(ecs(line));
  expect(Object.keys(event).slice(0, 4)).toEqual(['@timestamp', 'log.level', 'message', 'ecs.version']);
  expect(event).toMatchObject({
    'service.name': APP.appName,
    'trace.id': record.correlationId,
    'event.code': 'locpip001',
    'error.type': 'TypeError',
    'error.stack_trace': STACK,
    labels: { http_route_: '/a', http_route: '/b', user_id: 'other-user' },
    emlog: { team: 'LOC', locpip001: record.locpip001 },
  });
});

test('Logstash has the standard fields', () => {
  expect(JSON.parse(logstash(line))).toMatchObject({
    '@timestamp': record.time,
    '@version': '1',
    logger_name: 'loans.approve',
    level: 'ERROR',
    level_value: 40_000,
    stack_trace: STACK,
  });
});

test('Google Cloud has the special fields of Cloud Logging and Error Reporting', () => {
  expect(JSON.parse(googleCloud(line, { projectId: 'p' }))).toMatchObject({
    time: record.time,
    'logging.googleapis.com/trace': `projects/p/traces/${record.correlationId}`,
    'logging.googleapis.com/spanId': '00f067aa0ba902b7',
    'logging.googleapis.com/insertId': record.id,
    serviceContext: { service: APP.appName, version: APP.appVersion },
    stack_trace: STACK,
  });
});

test('AWS Lambda has a timestamp and its error fields', () => {
  expect(JSON.parse(awsLambda(line))).toMatchObject({
    timestamp: record.time,
    errorType: 'TypeError',
    errorMessage: 'no rate',
    stackTrace: STACK.split('\n'),
  });
});

test('OTLP types each attribute, and repeats no key', () => {
  const [{ resource, scopeLogs }] = JSON.parse(otlp(line)).resourceLogs;
  const [{ attributes, ...logRecord }] = scopeLogs[0].logRecords;
  expect(resource.attributes).toContainEqual({ key: 'service.name', value: { stringValue: APP.appName } });
  expect(logRecord).toEqual({
    timeUnixNano: '1741080600000000000',
    observedTimeUnixNano: '1741080600000000000',
    severityNumber: 17,
    severityText: 'error',
    eventName: 'locpip001',
    body: { stringValue: record.message },
    traceId: record.correlationId,
    spanId: '00f067aa0ba902b7',
  });
  expect(new Set(attributes.map(({ key }) => key)).size).toBe(attributes.length);
  expect(attributes.find(({ key }) => key === 'emlog.data').value.kvlistValue.values).toEqual([
    { key: 'loanId', value: { stringValue: 'L-1' } },
    { key: 'amount', value: { doubleValue: 12.5 } },
    { key: 'parts', value: { arrayValue: { values: [{ intValue: '3' }, { boolValue: true }, {}] } } },
  ]);
});

test('an OTLP request groups records by app and logger', () => {
  const lines = [{}, { appName: 'b' }, { logger: 'db' }, {}].map(sampleLine);
  const { resourceLogs } = JSON.parse(otlpRequest(lines));
  expect(resourceLogs.map(({ scopeLogs }) => scopeLogs.map(({ logRecords }) => logRecords.length))).toEqual([
    [2, 1],
    [1],
  ]);
});

test.each([
  ['trace', 'DEBUG', 'TRACE', 1],
  ['debug', 'DEBUG', 'DEBUG', 5],
  ['info', 'INFO', 'INFO', 9],
  ['warn', 'WARNING', 'WARN', 13],
  ['error', 'ERROR', 'ERROR', 17],
  ['fatal', 'CRITICAL', 'FATAL', 21],
])('log.%s is %s to Google, %s to Lambda and %i to OTLP', (method, google, lambda, number) => {
  const recorder = createRecorder();
  createLogger({ ...APP, level: 'trace', transports: [recorder] })[method]('hello');
  const [logged] = recorder.lines;
  expect(JSON.parse(googleCloud(logged)).severity).toBe(google);
  expect(JSON.parse(awsLambda(logged)).level).toBe(lambda);
  expect(otlp(logged)).toContain(`"severityNumber":${number},`);
});

test('RFC 7464 puts a record separator first', () => {
  expect(jsonSeq(line)).toBe(`\x1e${line}`);
});

test("pretty shows an error's chain, and when wide the date and the app", () => {
  expect(pretty(line, { wide: true }).split('\n')).toEqual([
    expect.stringMatching(
      /^2025-03-04T09:30:00.000Z ERROR LOC.Pipeline@21.1.0 loans.approve locpip001 .* loanId=L-1 .* userId=u-17$/,
    ),
    '    TypeError: no rate status=status-503',
    '        at approve (app.js:1:2)',
    '    caused by RangeError: too low',
    '        rate@app.js:3:4',
  ]);
});

test("another producer's error with no name is shown as an Error", () => {
  const nameless = sampleLine({ exception: { message: 'no rate' } });
  expect(JSON.parse(logstash(nameless)).stack_trace).toBe('Error: no rate');
  expect(pretty(nameless).split('\n')[1]).toBe('    Error: no rate');
});

test('ECS names the dataset and the span', () => {
  expect(JSON.parse(formats.ecs(line))).toMatchObject({
    'event.dataset': record.appName,
    'span.id': '00f067aa0ba902b7',
  });
});

test.each(Object.entries(formats))('%s shows a cause whose name is an object', (_, format) => {
  const exception = { name: 'Error', message: 'outer', cause: { message: 'x', name: { toString: 'odd' } } };
  expect(format(sampleLine({ exception }))).toContain('odd');
});

test("a span stays in its own trace when a page's id outranked it, and the page's id is kept", () => {
  const traceId = '0af7651916cd43dd8448eb211c80319c';
  const traced = JSON.stringify({ ...record, context: { ...record.context, traceId } });
  expect(JSON.parse(ecs(traced))['trace.id']).toBe(traceId);
  expect(JSON.parse(googleCloud(traced))['logging.googleapis.com/trace']).toBe(traceId);
  expect(JSON.parse(otlp(traced)).resourceLogs[0].scopeLogs[0].logRecords[0].traceId).toBe(traceId);
  for (const format of [ecs, googleCloud, otlp]) expect(format(traced)).toContain(record.correlationId);
});
