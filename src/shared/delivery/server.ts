// Sending from a server or an edge runtime: the queue is in memory only.
import { expectOption, warnOnce } from '../guards/diagnostics.js';
import { countDrop } from '../record/stats.js';
import type { Transport } from '../record/transport.js';
import { createDelivery, type Delivery } from './delivery.js';
import { describeAnswer } from './describe-answer.js';
import { createEndpoint, SERVER_CONTENT_TYPE, type Endpoint } from './endpoint.js';
import type { DeliveryHost } from './host.js';
import { collectorSettings, HTTP_URL, isHttpUrl, type CollectorSettings } from './options.js';
import { fetchOptions, type Carrier } from './post.js';

export interface ServerDelivery extends Delivery {
  endpoint: Endpoint;
}

export interface ServerRuntime {
  /** Defaults to `fetch`. */
  carry?: Carrier;
  /** The value of `EMLOG_COLLECTOR`. */
  urlFromEnvironment?: string;
  /** Called for each record that joins the queue. */
  onQueued?(delivery: ServerDelivery): void;
  /** Called when there is nothing more to send: the queue has emptied, or the logger was closed. */
  onIdle?(delivery: ServerDelivery): void;
}

const carryByFetch: Carrier = (request, signal) => fetch(request.url, { ...fetchOptions(request), signal });

/** The transport to the collector, or none if the server has not been told of one. */
export function serverTransports(host: DeliveryHost, runtime: ServerRuntime = {}): Transport[] {
  const settings = collectorSettings(host.options.collector);
  const { serverUrl } = settings;
  expectOption(!serverUrl || isHttpUrl(serverUrl), 'collector.serverUrl', HTTP_URL);
  const url = serverUrl || runtime.urlFromEnvironment;
  if (!url) return [];
  if (isHttpUrl(url)) return [createTransport(host, settings, new URL(url), runtime)];
  // A bad value in the environment is not the app's mistake, so it does not stop the app.
  warnOnce(`EMLOG_COLLECTOR is ignored: it must be ${HTTP_URL}`);
  return [];
}

function createTransport(
  host: DeliveryHost,
  settings: CollectorSettings,
  collector: URL,
  { carry = carryByFetch, onQueued, onIdle }: ServerRuntime,
): Transport {
  const { stats } = host;
  const address = collector.origin + collector.pathname;
  const contentType = settings.contentType || SERVER_CONTENT_TYPE;
  const endpoint = createEndpoint(collector, { ...settings, contentType });
  let isClosed = false;

  const delivery: ServerDelivery = {
    endpoint,
    ...createDelivery(host, settings, {
      endpoint,
      carry,
      mirror: {
        add: () => onQueued?.(delivery),
        remove() {
          if (!stats.queued) onIdle?.(delivery);
        },
      },
      // A server has no network panel in which a wrong URL or key would show.
      onFailure: (answer) =>
        warnOnce(`records are waiting for the collector at ${address}`, `(${describeAnswer(answer)})`),
    }),
  };

  return {
    write(line, severity) {
      if (isClosed) countDrop(stats, 'closed');
      else delivery.add(line, severity);
    },
    flush: () => (isClosed ? !stats.queued : delivery.flush()),
    close() {
      isClosed = true;
      delivery.sender.pause();
      onIdle?.(delivery);
    },
  };
}
