// The routes for a field's top values, and for whether searches have their index yet.
import type { MiddlewareHandler } from 'hono';
import type { FacetsResponse, StatusResponse } from '../../../shared/wire/read-api.js';
import { facetField } from '../search/facets.js';
import { FILTER, TEXT, wholeNumber } from '../search/parameters.js';
import { readSearch } from '../search/request.js';
import type { Archive } from '../stores/store.js';
import type { App } from './context.js';
import { Refusal } from './refusal.js';

const FACETS = { ...FILTER, field: TEXT, limit: wholeNumber(1, 1000) };

export function addFindRoutes(app: App, guard: MiddlewareHandler, archive: () => Archive): void {
  app.get('/v1/facets', guard, async ({ req, json }) => {
    const { field, limit = 10, ...filter } = readSearch(req.raw, FACETS);
    if (!field) throw new Refusal(400, 'field is missing');
    const facets = await archive().facets(filter, { field: facetField(field), limit });
    return json({ field, ...facets } satisfies FacetsResponse);
  });

  app.get('/v1/status', guard, async ({ json }) =>
    json({ upgrade: (await archive().upgradeProgress?.()) ?? null } satisfies StatusResponse),
  );
}
