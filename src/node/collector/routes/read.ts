// The routes behind the token.
import { setTimeout as pause } from 'node:timers/promises';
import type { CatalogFile, FacetsResponse, StatusResponse } from '../../../shared/wire/read-api.js';
import type { Groups } from '../groups/groups.js';
import { facetField } from '../search/facets.js';
import { histogram } from '../search/histogram.js';
import { readInParts, receivedJson, toStream } from '../search/paging.js';
import {
  CURSOR,
  FILTER,
  oneOf,
  readParameters,
  requiredTexts,
  TEXT,
  toCursor,
  wholeNumber,
} from '../search/parameters.js';
import { clientGone, readSearch } from '../search/request.js';
import type { Filter, Page } from '../stores/records.js';
import type { Archive } from '../stores/store.js';
import { requireToken } from './access.js';
import { JSON_TYPE, type App, type Services } from './context.js';
import { addGroupRoutes } from './groups.js';
import { Refusal } from './refusal.js';
import { addSourceMapRoutes } from './source-maps.js';

const TAIL_POLL_MS = 200;

const ORDER = oneOf('asc', 'desc');
const RECORDS = { ...FILTER, order: ORDER, limit: wholeNumber(1, 100_000), cursor: CURSOR };
const EXPORT = { ...FILTER, order: ORDER };
const TAIL = { ...FILTER, limit: wholeNumber(1, 1000), cursor: TEXT, wait: wholeNumber(0, 60) };
const COUNTS = { ...FILTER, buckets: wholeNumber(2, 1000) };
const FACETS = { ...FILTER, field: TEXT, limit: wholeNumber(1, 1000) };

export function addReadRoutes(app: App, services: Services, catalog: CatalogFile): void {
  const { metrics, closing } = services;
  const guard = requireToken(services.options);

  const archive = (): Archive => groups().archive;

  function groups(): Groups {
    if (services.groups) return services.groups;
    throw new Refusal(501, 'this store can only be written to; to search, use one such as sqlite:FILE');
  }

  app.get('/v1/records', guard, async ({ req, body }) => {
    const { order = 'desc', limit = 100, cursor, ...filter } = readSearch(req.raw, RECORDS);
    return body(await toStream(pageJson(archive(), filter, { order, limit, after: cursor })), 200, JSON_TYPE);
  });

  app.get('/v1/export', guard, async ({ req, body }) => {
    const { order = 'asc', ...filter } = readSearch(req.raw, EXPORT);
    const lines = exportedLines(archive(), filter, { order, limit: Infinity });
    return body(await toStream(lines), 200, { 'content-type': 'application/x-ndjson' });
  });

  app.get('/v1/tail', guard, async ({ req, body }) => {
    const { limit = 100, wait = 0, cursor, ...filter } = readParameters(req.url, TAIL);
    const signal = clientGone(req.raw);
    const deadline = performance.now() + wait * 1000;
    for (let next = cursor; ; await pause(TAIL_POLL_MS)) {
      const found = await archive().tail({ ...filter, signal }, { cursor: next, limit });
      if (!found) throw new Refusal(400, `cursor must be ${CURSOR[0]}`);
      next = found.next;
      const isOver = performance.now() >= deadline || closing.aborted || signal.aborted;
      if (found.records.length || isOver)
        return body(
          `{"records":[${found.records.map(receivedJson)}],"next":${JSON.stringify(next)}}`,
          200,
          JSON_TYPE,
        );
    }
  });

  app.get('/v1/counts', guard, async ({ req, json }) => {
    const { buckets = 60, ...filter } = readSearch(req.raw, COUNTS);
    return json(await histogram(archive(), filter, buckets));
  });

  app.get('/v1/facets', guard, async ({ req, json }) => {
    const { field, limit = 10, ...filter } = readSearch(req.raw, FACETS);
    if (!field) throw new Refusal(400, 'field is missing');
    const facets = await archive().facets(filter, { field: facetField(field), limit });
    return json({ field, ...facets } satisfies FacetsResponse);
  });

  app.get('/v1/status', guard, async ({ json }) =>
    json({ upgrade: (await archive().upgradeProgress?.()) ?? null } satisfies StatusResponse),
  );

  app.delete('/v1/records', guard, async ({ req, json }) => {
    const { userId } = requiredTexts(req.url, 'userId');
    const erased = await archive().erase(userId);
    metrics.count('deleted_records', 'erasure', erased);
    return json({ erased });
  });

  addGroupRoutes(app, guard, groups);
  addSourceMapRoutes(app, guard, groups);

  app.get('/v1/catalog', guard, ({ body }) => body(JSON.stringify(catalog), 200, JSON_TYPE));

  app.get('/v1/metrics', guard, ({ body }) =>
    body(metrics.text(), 200, { 'content-type': 'text/plain; version=0.0.4; charset=utf-8' }),
  );
}

async function* pageJson(archive: Archive, filter: Filter, page: Page): AsyncGenerator<string> {
  let isFirst = true;
  let next: string | null = null;
  for await (const { records, hasMore } of readInParts(archive, filter, page)) {
    if (isFirst) yield `{"records":[${records.map(receivedJson)}`;
    else if (records.length) yield `,${records.map(receivedJson)}`;
    isFirst = false;
    next = hasMore ? toCursor(records.at(-1)!) : null;
  }
  yield `],"next":${JSON.stringify(next)}}`;
}

async function* exportedLines(archive: Archive, filter: Filter, page: Page): AsyncGenerator<string> {
  for await (const { records } of readInParts(archive, filter, page))
    yield records.map(({ line }) => `${line}\n`).join('');
}
