// The test page's globals, with OpenTelemetry's web SDK.
import { FetchInstrumentation } from '@opentelemetry/instrumentation-fetch';
import { XMLHttpRequestInstrumentation } from '@opentelemetry/instrumentation-xml-http-request';
import { WebTracerProvider } from '@opentelemetry/sdk-trace-web';

export * from './attribution-globals.js';

/** The trace id of each span that the tracer has started. */
export const traceIds = [];

export function startTracer() {
  const noteTrace = { onStart: (span) => traceIds.push(span.spanContext().traceId), onEnd() {} };
  const provider = new WebTracerProvider({ spanProcessors: [noteTrace] });
  provider.register();
  for (const Instrumentation of [FetchInstrumentation, XMLHttpRequestInstrumentation])
    new Instrumentation().setTracerProvider(provider);
}
