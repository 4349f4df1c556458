// POST /v1/emlog: a batch comes in, and is acknowledged once the store has it.
import type { Context } from 'hono';
import { withDefaults } from '../../../shared/guards/option-checks.js';
import type { Acknowledgement } from '../../../shared/wire/batch.js';
import { IMPORT_HEADER } from '../groups/imports.js';
import { readBody } from '../ingest/body.js';
import { whileHolding } from '../ingest/memory-budget.js';
import { createRateLimit } from '../ingest/rate-limit.js';
import { readRows } from '../ingest/row.js';
import { DEFAULT_LIMITS } from '../options.js';
import { secretChecker } from './access.js';
import { clientAddress, isLoopback } from './client-address.js';
import type { App, Bindings, Services } from './context.js';
import { allowOrigins } from './cors.js';
import { Refusal } from './refusal.js';

/** Bounds the work and the answer for a body of tiny bad lines. Every valid record is longer than this. */
const BYTES_PER_LINE = 128;
const FEWEST_LINES = 1000;
const LINE_FEED = 0x0a;
/** Towards a client's rate, a batch counts as at least one record for each of these. */
const BYTES_PER_RECORD = 1024;

export function addIngestRoutes(app: App, services: Services): void {
  const { options, store, groups, metrics } = services;
  const limits = withDefaults(DEFAULT_LIMITS, options.limits);
  const mostLines = Math.max(FEWEST_LINES, Math.floor(limits.bodyBytes / BYTES_PER_LINE));
  const rateLimit = createRateLimit(limits.recordsPerMinute);
  const isKey = options.keys?.length ? secretChecker(options.keys) : () => true;

  function limitedClient({ env, req }: Context<{ Bindings: Bindings }>): string | undefined {
    const peer = env.incoming?.socket.remoteAddress;
    const client = clientAddress(peer, req.header('x-forwarded-for'), options.trustProxy ?? 0);
    // A caller on this machine is an import, a server or a proxy, which sends for many users and so has no default limit.
    return client && isLoopback(client) && !options.limits?.recordsPerMinute ? undefined : client;
  }

  async function storeBatch(body: Buffer, isImport: boolean, skewMs?: number): Promise<Acknowledgement> {
    const { rows, rejected } = readRows(body, limits, skewMs);
    if (!rows.length) return { accepted: 0, duplicates: 0, rejected };
    try {
      await groups?.prepare(rows, isImport);
      const { duplicates } = await store.append(rows);
      groups?.noteRecords();
      services.writeFailedAt = undefined;
      return { accepted: rows.length - duplicates, duplicates, rejected };
    } catch (error) {
      // A backend that refuses one batch is still working, so that does not make the collector unhealthy.
      if (!(error instanceof Refusal && error.status < 500)) services.writeFailedAt = Date.now();
      throw error;
    }
  }

  app.post('/v1/emlog', async (context, next) => {
    await next();
    metrics.count('ingest_requests', context.res.status);
  });
  app.on(['POST', 'OPTIONS'], '/v1/emlog', allowOrigins(options.origins));

  app.post('/v1/emlog', async (context) => {
    const { key = '', sentAt = '' } = context.req.query();
    // Measured before the upload, whose length would pass for skew. A bad `sentAt` is not worth a refusal,
    // which would make the sender drop the batch.
    const skewMs = /^\d{1,15}$/.test(sentAt) ? Date.now() - Number(sentAt) : undefined;
    if (!isKey(key)) throw new Refusal(401, 'key is missing or unknown');
    const client = limitedClient(context);
    if (client) rateLimit.admit(client);

    const body = await readBody(context.req.raw, context.env.incoming, limits);
    const lines = countLines(body, mostLines);
    if (client) rateLimit.charge(client, Math.max(lines, body.length / BYTES_PER_RECORD));
    if (lines > mostLines) throw new Refusal(413, `the body is over the limit of ${mostLines} lines`);

    const isImport = context.req.header(IMPORT_HEADER) !== undefined;
    const answer = await whileHolding(body, () => storeBatch(body, isImport, skewMs));
    metrics.count('records', 'accepted', answer.accepted);
    metrics.count('records', 'duplicate', answer.duplicates);
    metrics.count('records', 'rejected', answer.rejected.length);
    return context.json(answer);
  });
}

/** Counting stops at one past `most`. An empty body counts as one line. */
function countLines(body: Buffer, most: number): number {
  let lines = 1;
  let lineEnd = body.indexOf(LINE_FEED);
  while (lines <= most && lineEnd >= 0 && lineEnd < body.length - 1) {
    lines++;
    lineEnd = body.indexOf(LINE_FEED, lineEnd + 1);
  }
  return lines;
}
