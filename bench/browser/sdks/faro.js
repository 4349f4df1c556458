import { FetchTransport, initializeFaro, LogLevel } from '@grafana/faro-web-sdk';

export function start(url) {
  const { api } = initializeFaro({
    // The default of three attempts gives up within a few seconds.
    transports: [new FetchTransport({ url, retry: { maxAttempts: 10 } })],
    app: { name: 'LOC.Pipeline', version: '21.1.0' },
    instrumentations: [],
    sessionTracking: { enabled: false },
    dedupe: false,
    // With the default of 50, a burst would overflow its buffer of 30 requests.
    batching: { itemLimit: 250 },
  });
  return {
    info: (message, context) => api.pushLog([message], { level: LogLevel.INFO, context }),
    // It has none, and sends within 250 ms.
    flush() {},
  };
}
