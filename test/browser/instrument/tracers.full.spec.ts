// The real OpenTelemetry SDK, in the page and on the server.
import { createLogger } from 'emlog';
import { correlationHeaders, requestLogger } from 'emlog/node';
import { expect, test as base } from '../../support/instrumented-page.js';
import { requireLibrary, scriptWithLibraries } from '../../support/page-libraries.js';
import { APP, parseRecord } from '../../support/records.js';

const test = base.extend({ script: scriptWithLibraries('tracer-globals.js') });

const TRACEPARENT = /^00-([\da-f]{32})-[\da-f]{16}-0[0-3]$/;

let api;

test.beforeAll(() => {
  api = requireLibrary('@opentelemetry/api');
  new (requireLibrary('@opentelemetry/sdk-trace-node').NodeTracerProvider)().register();
});

/** Makes `/api` fail. Gives each request's own `traceparent`, the one that it would pass on, and the records. */
function serveApi(site, hasTracer) {
  const seen = { inbound: [], outbound: [], records: [] };
  const log = createLogger({
    ...APP,
    transports: [{ write: (line) => seen.records.push(parseRecord(line)) }],
  });
  const logRequest = requestLogger(log, { activeSpan: () => api.trace.getActiveSpan()?.spanContext() });
  site.files.set('/api', (request, response) => {
    const serve = () =>
      logRequest(request, response, () => {
        seen.inbound.push(request.headers.traceparent);
        seen.outbound.push(correlationHeaders().traceparent);
        response.writeHead(500).end();
      });
    const parent = api.propagation.extract(api.ROOT_CONTEXT, request.headers);
    return hasTracer ? api.trace.getTracer('server').startActiveSpan('request', {}, parent, serve) : serve();
  });
  return seen;
}

const traceIdsOf = (headers) => headers.map((header) => TRACEPARENT.exec(header)?.[1]);

const CASES = ['before', 'after', 'nowhere'].flatMap((order) =>
  [true, false].flatMap((traceparent) =>
    [true, false].map((hasTracer) => ({ order, traceparent, hasTracer })),
  ),
);

for (const { order, traceparent, hasTracer } of CASES) {
  const title = `the page's tracer ${order}, traceparent ${traceparent}, ${hasTracer ? 'a' : 'no'} server tracer`;
  test(`a click and its requests share one id with ${title}`, async ({ open, page, records, site }) => {
    const server = serveApi(site, hasTracer);
    await open('<body>', { options: false });
    await page.evaluate(
      async (given) => {
        if (given.order === 'before') startTracer();
        instrument(log, { traceparent: given.traceparent });
        if (given.order === 'after') startTracer();
        await press('A', async () => {
          await fetch('/api/fetch');
          const xhr = new XMLHttpRequest();
          xhr.open('GET', '/api/xhr');
          xhr.send();
        });
        await press('B');
      },
      { order, traceparent },
    );

    const found = await records(6);
    const { correlationId } = found[0];
    await expect.poll(() => server.records).toMatchObject([{ correlationId }, { correlationId }]);
    expect(found.filter(({ code }) => code === 'puibrw007')).toMatchObject([
      { correlationId },
      { correlationId },
    ]);

    if (order === 'nowhere') {
      expect(traceIdsOf(server.inbound)).toEqual(Array(2).fill(traceparent ? correlationId : undefined));
    } else {
      const traceIds = await page.evaluate(() => globalThis.traceIds);
      expect(traceIdsOf(server.inbound)).toEqual(traceIds);
      expect(traceIdsOf(server.outbound)).toEqual(traceIds);
      expect(server.records.map(({ context }) => context.traceId)).toEqual(traceIds);
    }
  });
}
