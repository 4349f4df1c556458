import {
  BrowserClient,
  getCurrentScope,
  logger,
  makeBrowserOfflineTransport,
  makeFetchTransport,
} from '@sentry/browser';

// A client made by hand leaves out the integrations that `init` would bundle and run.
export function start(url) {
  const client = new BrowserClient({
    dsn: `http://key@${new URL(url).host}/1`,
    tunnel: url,
    release: '21.1.0',
    integrations: [],
    stackParser: () => [],
    sendClientReports: false,
    transport: makeBrowserOfflineTransport(makeFetchTransport),
    // The default buffer would turn away part of a burst.
    transportOptions: { flushAtStartup: true, bufferSize: 1000 },
  });
  getCurrentScope().setClient(client);
  client.init();
  return { info: logger.info, flush: () => client.flush() };
}
