// Registering source maps, and reading a record's stacks through them.
import type { MiddlewareHandler } from 'hono';
import type { SourceMapsResponse, StacksResponse } from '../../../shared/wire/read-api.js';
import type { Groups } from '../groups/groups.js';
import { readBody } from '../ingest/body.js';
import { whileHolding } from '../ingest/memory-budget.js';
import { DEFAULT_LIMITS } from '../options.js';
import { isoTime } from '../search/paging.js';
import { requiredTexts } from '../search/parameters.js';
import { LARGEST_MAP_BYTES, readSourceMap } from '../source-maps/source-map.js';
import type { Archive } from '../stores/store.js';
import type { App } from './context.js';
import { Refusal } from './refusal.js';

const UPLOAD_LIMITS = { bodyBytes: LARGEST_MAP_BYTES, bodyTimeoutMs: DEFAULT_LIMITS.bodyTimeoutMs };

export function addSourceMapRoutes(app: App, guard: MiddlewareHandler, groups: () => Groups): void {
  const archive = (): Archive => groups().archive;

  app.put('/v1/sourcemaps', guard, async ({ req, env, json }) => {
    const { file, ...release } = requiredTexts(req.url, 'appName', 'appVersion', 'file');
    const { sourceMaps } = archive();
    const body = await readBody(req.raw, env.incoming, UPLOAD_LIMITS);
    const text = new TextDecoder().decode(body);
    try {
      readSourceMap(text);
    } catch (error) {
      throw new Refusal(400, `the map of ${file} is not valid: ${(error as Error).message}`);
    }
    const receivedAt = Date.now();
    await whileHolding(body, () => sourceMaps.put(release, { file, receivedAt }, text));
    groups().noteMap(release);
    return json({ file, receivedAt: isoTime(receivedAt) });
  });

  app.get('/v1/sourcemaps', guard, async ({ req, json }) => {
    const entries = await archive().sourceMaps.list(requiredTexts(req.url, 'appName', 'appVersion'));
    const maps = entries.map(({ file, receivedAt }) => ({ file, receivedAt: isoTime(receivedAt) }));
    return json({ maps: maps.sort((a, b) => (a.file < b.file ? -1 : 1)) } satisfies SourceMapsResponse);
  });

  app.delete('/v1/sourcemaps', guard, async ({ req, json }) => {
    const release = requiredTexts(req.url, 'appName', 'appVersion');
    const { sourceMaps } = archive();
    const deleted = (await sourceMaps.list(release)).length;
    await sourceMaps.delete(release);
    groups().noteMap(release);
    return json({ deleted });
  });

  app.get('/v1/stacks', guard, async ({ req, json }) => {
    const [found] = await archive().search(requiredTexts(req.url, 'id'), { order: 'asc', limit: 1 });
    if (!found) throw new Refusal(404, 'no record has this id');
    return json({
      stacks: await groups().resolveStacks(archive().sourceMaps, JSON.parse(found.line)),
    } satisfies StacksResponse);
  });
}
