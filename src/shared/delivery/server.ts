// Sending from a server or an edge runtime: the queue is in memory only.
import { expectOption, warnOnce } from '../guards/diagnostics.js';
import { countDrop } from '../record/stats.js';
import type { Transport } from '../record/transport.js';
import { createDelivery, type Delivery } from './delivery.js';
import type { DeliveryHost } from './host.js';
import { collectorSettings, HTTP_URL, isHttpUrl } from './options.js';
import { leastValuedFirst, take } from './queue.js';
import { requestFor, type Outgoing, type Post } from './request.js';
import { SLOW_LINK_BYTES } from './sender.js';

export interface ServerDelivery extends Delivery {
  /** All that waits and may be sent now, the most severe first, for a process with no time to see answers. */
  lastRequests(): Outgoing[];
}

export interface ServerRuntime {
  post: Post;
  /** The value of `EMLOG_COLLECTOR`. */
  urlFromEnvironment?: string;
  onQueued?(delivery: ServerDelivery): void;
}

/** The transport to the collector, or none if the server has not been told of one. */
export function serverTransports(host: DeliveryHost, runtime: ServerRuntime): Transport[] {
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

  const collector = new URL(url);
  let isClosed = false;

  const delivery: ServerDelivery = {
    ...createDelivery(host, settings, collector, warningOfFailure(runtime.post)),
    lastRequests() {
      if (isClosed || delivery.sender.isHeldOff()) return [];
      delivery.reportDrops();
      const requests: Outgoing[] = [];
      const waiting = leastValuedFirst(delivery.queue.entries()).reverse();
      while (waiting.length) {
        const entries = waiting.splice(0, take(waiting, SLOW_LINK_BYTES).length);
        requests.push(requestFor(collector, settings.key, entries.reverse()));
      }
      return requests;
    },
  };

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
