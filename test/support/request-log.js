import { createLogger } from 'emlog';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { onTestFinished, vi } from 'vitest';
import { APP, parseRecord } from './records.js';

export const TRACE_ID = '4bf92f3577b34da6a3ce929d0e0e4736';
export const OTHER_ID = '0af7651916cd43dd8448eb211c80319c';
export const TRACEPARENT = `00-${TRACE_ID}-00f067aa0ba902b7-01`;

/** A logger, the records that it has written, and a way to wait for its access records. */
export function recordingLogger(options) {
  const records = [];
  const transports = [{ write: (line) => records.push(parseRecord(line)) }];
  const log = createLogger({ ...APP, transports, ...options });

  /** The access records, once there are this many. Each has its data as `data` too. */
  const accessRecords = (count = 1) =>
    vi.waitFor(
      () => {
        const found = records.filter(({ code }) => /^puisrv00[123]$/.test(code));
        if (found.length !== count) throw new Error(`${found.length} access records, not ${count}`);
        return found.map((record) => ({ ...record, data: record[record.code] }));
      },
      { timeout: 30_000, interval: 5 },
    );

  return { log, records, accessRecords };
}

/** Serves a `node:http` handler on loopback until the test ends, and gives its URL. */
export async function serve(handler) {
  const server = createServer(handler).listen({ port: 0, host: '127.0.0.1', backlog: 2048 });
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  await once(server, 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

/** A promise and the function that fulfils it. */
export function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return { open, opened };
}
