import { correlationHeaders, withRequestLog, withScope } from 'emlog/server';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { OTHER_ID, recordingLogger, TRACE_ID, TRACEPARENT } from '../../support/request-log.js';

const SPAN = '00f067aa0ba902b7';
const UUID = '4BF92F35-77B3-4DA6-A3CE-929D0E0E4736';

/** The access record, the response's headers and the outgoing headers of a request with these headers. */
async function handle(headers, options) {
  const { log, records } = recordingLogger();
  const handler = withRequestLog(log, () => Response.json(correlationHeaders()), options);
  const response = await handler(new Request('http://localhost/', { headers }));
  return { ...records[0], answered: response.headers, outgoing: await response.json() };
}

test.each([
  { traceparent: TRACEPARENT },
  { traceparent: `cc-${TRACE_ID}-${SPAN}-01` },
  { traceparent: `cc-${TRACE_ID}-${SPAN}-01-what-a-later-version-adds` },
  { 'X-Correlation-Id': TRACE_ID },
  { 'X-Request-Id': UUID },
  { traceparent: TRACEPARENT, 'X-Correlation-Id': TRACE_ID },
  { traceparent: 'broken', 'X-Correlation-Id': TRACE_ID },
])('the id is adopted from %j', async (headers) => {
  const { correlationId, context } = await handle(headers);
  expect(correlationId).toBe(TRACE_ID);
  expect(context.externalId).toBeUndefined();
});

test.each([
  ['version ff', `ff-${TRACE_ID}-${SPAN}-01`],
  ['more after version 00', `${TRACEPARENT}-more`],
  ['no dash before what a later version adds', `cc-${TRACE_ID}-${SPAN}-01more`],
  ['capitals', TRACEPARENT.toUpperCase()],
  ['a trace id of zeros', `00-${'0'.repeat(32)}-${SPAN}-01`],
  ['a parent id of zeros', `00-${TRACE_ID}-${'0'.repeat(16)}-01`],
  ['flags that are not hex', `00-${TRACE_ID}-${SPAN}-0x`],
  ['no flags', `00-${TRACE_ID}-${SPAN}`],
  ['two values', `${TRACEPARENT}, ${TRACEPARENT}`],
])('a traceparent with %s starts a new trace', async (_fault, traceparent) => {
  const { correlationId, outgoing } = await handle({ traceparent, tracestate: 'congo=t61' });
  expect([TRACE_ID, '0'.repeat(32)]).not.toContain(correlationId);
  expect(outgoing.tracestate).toBeUndefined();
});

test.each([
  ['of another shape', { 'X-Request-Id': 'req-42' }, 'req-42'],
  ['of zeros', { 'X-Correlation-Id': '0'.repeat(32) }, '0'.repeat(32)],
  ['that is too long', { 'X-Request-Id': 'x'.repeat(9000) }, 'x'.repeat(128)],
  ['with control characters', { 'X-Request-Id': 'a\x1b[2Jb' }, 'a?[2Jb'],
  ['that a better header outranks', { traceparent: TRACEPARENT, 'X-Request-Id': OTHER_ID }, OTHER_ID],
])('an id %s is kept in context and never echoed', async (_kind, headers, externalId) => {
  const { context, answered, outgoing } = await handle(headers);
  expect(context.externalId).toBe(externalId);
  expect(JSON.stringify([...answered, outgoing])).not.toContain(externalId);
});

test('header names can be replaced, and the response left alone', async () => {
  const headers = { traceparent: TRACEPARENT, 'x-flow': OTHER_ID };
  const renamed = await handle(headers, { idHeaders: ['X-Flow'], responseHeader: 'X-Flow' });
  expect([renamed.correlationId, renamed.answered.get('x-flow')]).toEqual([OTHER_ID, OTHER_ID]);
  const silent = await handle(headers, { responseHeader: false, serverTiming: false });
  expect([...silent.answered.keys()]).toEqual(['content-type']);
});

test.each([
  ['false', false, false],
  ['a function that agrees', (request) => request.headers.has('traceparent'), true],
  ['a function that refuses', () => false, false],
  ['a function that throws', () => JSON.parse(''), false],
  ['an async function', async () => false, false],
])('with trust as %s', async (_kind, trust, isAdopted) => {
  const { correlationId } = await handle({ traceparent: TRACEPARENT }, { trust });
  expect(correlationId === TRACE_ID).toBe(isAdopted);
});

test("outgoing calls get the id, a new parent, and the caller's sampling and state", async () => {
  const { outgoing } = await handle({ traceparent: `00-${TRACE_ID}-${SPAN}-f0`, tracestate: 'congo=t61' });
  expect(outgoing).toEqual({
    traceparent: expect.stringMatching(`^00-${TRACE_ID}-(?!${SPAN})[0-9a-f]{16}-00$`),
    tracestate: 'congo=t61',
    'x-correlation-id': TRACE_ID,
  });
});

const members = (count, value = '1') => Array.from({ length: count }, (_, at) => `v${at}=${value}`).join();

test.each([
  ['a key in upper case', 'ok=1,Rojo=1'],
  ['a key with a dot', 'ok=1,ro.jo=1'],
  ['a space before its =', 'rojo =1'],
  ['a tenant with no vendor', 'ok=1,acme@=1'],
  ['two vendors', 'acme@rojo@congo=1'],
  ['a vendor of 15 characters', `acme@${'v'.repeat(15)}=1`],
  ['a key of 257 characters', `ok=1,${'k'.repeat(257)}=1`],
  ['a value of 257 characters', `ok=1,rojo=${'v'.repeat(257)}`],
  ['an empty value', 'ok=1,rojo='],
  ['= in a value', 'rojo=a=b'],
  ['a tab in a value', 'rojo=a\tb'],
  ['a repeated key', 'rojo=1,congo=2,rojo=3'],
  ['33 members', members(33)],
  ['no members', ' , '],
])('a tracestate with %s is dropped, and the trace goes on', async (_fault, tracestate) => {
  const { correlationId, outgoing } = await handle({ traceparent: TRACEPARENT, tracestate });
  expect([correlationId, outgoing.tracestate]).toEqual([TRACE_ID, undefined]);
});

test.each([
  ['spaces and empty members', 'rojo= a b \t, ,7e-1@dt=*/;', 'rojo= a b,7e-1@dt=*/;'],
  ['32 members', members(32), members(32)],
  ['too much text', members(9, 'x'.repeat(60)), members(8, 'x'.repeat(60))],
  [
    'too much text in one member',
    `big=${'x'.repeat(250)},${members(5, 'x'.repeat(60))}`,
    members(5, 'x'.repeat(60)),
  ],
])('a valid tracestate with %s is passed on in whole members', async (_, tracestate, passed) => {
  expect((await handle({ traceparent: TRACEPARENT, tracestate })).outgoing.tracestate).toBe(passed);
});

test('any inbound headers give a valid record and valid outgoing headers', () => {
  const spliced = fc
    .tuple(fc.nat(55), fc.nat(2), fc.string({ unit: 'binary', maxLength: 2 }))
    .map(([at, cut, text]) => TRACEPARENT.slice(0, at) + text + TRACEPARENT.slice(at + cut));
  const value = fc.oneof(spliced, fc.string({ unit: 'binary' }), fc.uuid(), fc.jsonValue());
  const inbound = fc.record({ traceparent: value, tracestate: value, 'x-request-id': value });
  const { log, records } = recordingLogger();
  const holds = (headers) =>
    withScope(log, { headers }, () => {
      log.info('handled');
      const outgoing = new Headers(correlationHeaders());
      expect(outgoing.get('traceparent')).toMatch(
        RegExp(`^00-${records.pop().correlationId}-[0-9a-f]{16}-0[0-3]$`),
      );
    });
  fc.assert(fc.property(inbound, holds), { seed: 5, numRuns: 500 });
});
