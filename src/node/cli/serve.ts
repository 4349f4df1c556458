import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Collector } from '../collector/collector.js';

interface Serving {
  url: string;
  /** Takes no more connections, answers the requests under way, and closes the collector. */
  stop(): Promise<void>;
}

const HEADERS_TIMEOUT_MS = 20_000;
/** Longer than the 60 s for which balancers commonly reuse a connection. */
const KEEP_ALIVE_MS = 65_000;
/** Shorter than the 10 s after which Docker kills. */
const DRAIN_MS = 8000;
const SWEEP_MS = 50;

/** Gives a collector an HTTP server of its own. */
export async function serve(collector: Collector, port: number, host: string): Promise<Serving> {
  const server = createServer(
    {
      headersTimeout: HEADERS_TIMEOUT_MS,
      keepAliveTimeout: KEEP_ALIVE_MS,
      connectionsCheckingInterval: 5000,
    },
    (req, res) => collector.handler(req, res),
  );
  try {
    await once(server.listen(port, host), 'listening');
  } catch (cause) {
    await collector.close();
    const { code, message } = cause as NodeJS.ErrnoException;
    const reason = code === 'EADDRINUSE' ? 'it is already in use; choose another with --port' : message;
    throw new Error(`cannot listen on port ${port} of ${host}: ${reason}`, { cause });
  }

  return {
    url: `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    async stop() {
      // A connection that is busy now would be kept alive after its answer.
      const sweep = setInterval(() => server.closeIdleConnections(), SWEEP_MS);
      const deadline = setTimeout(() => server.closeAllConnections(), DRAIN_MS);
      await Promise.all([once(server.close(), 'close'), collector.close()]);
      clearInterval(sweep);
      clearTimeout(deadline);
    },
  };
}
