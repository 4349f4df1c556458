import { correlationHeaders, requestLogger, withScope } from 'emlog/node';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { installAside } from '../../support/install-aside.js';
import { OTHER_ID, recordingLogger, serve, TRACE_ID } from '../../support/request-log.js';

let api;
let tracer;
const activeSpan = () => api.trace.getActiveSpan()?.spanContext();

beforeAll(() => {
  const folder = installAside('@opentelemetry/api@1', '@opentelemetry/sdk-trace-node@2');
  const require = createRequire(join(folder, 'package.json'));
  api = require('@opentelemetry/api');
  new (require('@opentelemetry/sdk-trace-node').NodeTracerProvider)().register();
  tracer = api.trace.getTracer('test');
});

test("records and outgoing calls have the tracer's trace id and the span that is active", async () => {
  const { log, records, accessRecords } = recordingLogger();
  const logRequest = requestLogger(log, { activeSpan });
  const spans = {};
  const url = await serve((req, res) =>
    tracer.startActiveSpan('request', (span) => {
      spans.request = span.spanContext();
      logRequest(req, res, () => {
        const headers = tracer.startActiveSpan('query', (query) => {
          spans.query = query.spanContext();
          withScope(log, {}, () => log.info('querying'));
          return correlationHeaders();
        });
        res.end(JSON.stringify(headers));
      });
    }),
  );
  const outgoing = await (await fetch(url, { headers: { 'x-correlation-id': OTHER_ID } })).json();
  await accessRecords();

  const { traceId } = spans.request;
  expect(records).toMatchObject([
    { correlationId: traceId, context: { spanId: spans.query.spanId } },
    { correlationId: traceId, context: { spanId: spans.request.spanId, externalId: OTHER_ID } },
  ]);
  const downstream = api.propagation.extract(api.ROOT_CONTEXT, outgoing);
  expect(api.trace.getSpanContext(downstream)).toMatchObject({
    traceId,
    spanId: spans.query.spanId,
    traceFlags: 1,
  });
});

test('with no span, an invalid span or a tracer that throws, our own id is used', () => {
  const { log, records } = recordingLogger();
  for (const source of [activeSpan, () => api.INVALID_SPAN_CONTEXT, () => JSON.parse('')]) {
    withScope(log, { correlationId: TRACE_ID, activeSpan: source }, () => log.info('working'));
  }
  expect(records.map(({ correlationId, context }) => [correlationId, context])).toEqual(
    Array(3).fill([TRACE_ID, undefined]),
  );
});
