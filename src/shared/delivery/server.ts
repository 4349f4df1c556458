// Sending from a server or an edge runtime: the queue is in memory only.
import { expectOption, warnOnce } from '../diagnostics.js';
import { countDrop } from '../outputs.js';
import type { Transport, TransportHost } from '../transport.js';
import { createDelivery, type Delivery } from './delivery.js';
import { collectorSettings, HTTP_URL, isHttpUrl } from './options.js';
import type { Post } from './request.js';

export interface ServerRuntime {
  post: Post;
  /** The value of `EMLOG_COLLECTOR`. */
  urlFromEnvironment?: string;
  onQueued?(delivery: Delivery): void;
}

/** The transport to the collector, or none if the server has not been told of one. */
export function serverTransports(host: TransportHost, runtime: ServerRuntime): Transport[] {
  const settings = collectorSettings(host.options.collector);
  const { serverUrl } = settings;
  expectOption(!serverUrl || isHttpUrl(serverUrl), 'collector.serverUrl', HTTP_URL);
  const url = serverUrl || runtime.urlFromEnvironment;
  if (!url) return [];
  if (!isHttpUrl(url)) {
    // A bad value in the environment is not the app's mistake, so it does not stop the app.
    warnOnce(`EMLOG_COLLECTOR is ignored: it must be ${HTTP_URL}`);
    return [];
  }

  const delivery = createDelivery(host, settings, new URL(url), warningOfFailure(runtime.post));
  let isClosed = false;
  return [
    {
      write(line, severity) {
        if (isClosed) return countDrop(host.stats, 'closed');
        delivery.add(line, severity);
        runtime.onQueued?.(delivery);
      },
      flush: () => (isClosed ? !delivery.queue.bytes() : delivery.flush()),
      close: () => delivery.sender.setPaused((isClosed = true)),
    },
  ];
}

/** A server has no network panel in which a wrong URL or key would show. */
function warningOfFailure(post: Post): Post {
  return async (url, request) => {
    const warn = (cause: string): void =>
      warnOnce(`records are waiting for the collector at ${url.split('?')[0]}`, `(${cause})`);
    try {
      const response = await post(url, request);
      if (response.status >= 300 && ![400, 413, 422].includes(response.status))
        warn(`status ${response.status}`);
      return response;
    } catch (thrown) {
      warn(String(thrown));
      throw thrown;
    }
  };
}
