// The routes of error groups.
import type { MiddlewareHandler } from 'hono';
import { attempt } from '../../../shared/guards/diagnostics.js';
import type { GroupStatus } from '../../../shared/wire/read-api.js';
import type { Groups } from '../groups/groups.js';
import { SORTS } from '../groups/listing.js';
import { SETTABLE_STATUSES } from '../groups/state.js';
import { readBody } from '../ingest/body.js';
import { receivedJson } from '../search/paging.js';
import { FILTER, oneOf, someOf, wholeNumber } from '../search/parameters.js';
import { readSearch } from '../search/request.js';
import { withQueryResolved } from '../search/scanning.js';
import type { Search, StoredRecord } from '../stores/records.js';
import { JSON_TYPE, type App } from './context.js';
import { Refusal } from './refusal.js';

const PATCH_LIMITS = { bodyBytes: 1024, bodyTimeoutMs: 10_000 };
const FINGERPRINT = /^[\da-f]{16}$/;

const LIST = {
  ...FILTER,
  status: someOf<GroupStatus>(...SETTABLE_STATUSES, 'regressed'),
  sort: oneOf(...SORTS),
  limit: wholeNumber(1, 1000),
};

const unknownGroup = (): Refusal => new Refusal(404, 'no error group has this fingerprint');

export function addGroupRoutes(app: App, guard: MiddlewareHandler, groups: () => Groups): void {
  async function forGroups(filter: Search): Promise<Search> {
    const { archive, catchUp } = groups();
    await catchUp();
    return withQueryResolved(archive, await archive.widen(filter));
  }

  app.get('/v1/groups', guard, async ({ req, body }) => {
    const { sort = 'count', limit = 50, status, ...filter } = readSearch(req.raw, LIST);
    const found = await groups().list(await forGroups(filter), { sort, limit, statuses: status });
    const json = `{"groups":[${found.groups.map(groupJson)}],"steps":${JSON.stringify(found.steps)}}`;
    return body(json, 200, JSON_TYPE);
  });

  app.get('/v1/groups/:fingerprint', guard, async ({ req, body }) => {
    const filter = await forGroups(readSearch(req.raw, FILTER));
    const group = await groups().one(checked(req.param('fingerprint')), filter);
    if (!group) throw unknownGroup();
    return body(groupJson(group), 200, JSON_TYPE);
  });

  app.patch('/v1/groups/:fingerprint', guard, async ({ req, env, json }) => {
    const status = readStatus(await readBody(req.raw, env.incoming, PATCH_LIMITS));
    await groups().catchUp();
    const state = await groups().setStatus(checked(req.param('fingerprint')), status);
    if (!state) throw unknownGroup();
    return json(state);
  });
}

function checked(fingerprint: string): string {
  if (!FINGERPRINT.test(fingerprint)) throw unknownGroup();
  return fingerprint;
}

function readStatus(body: Buffer): GroupStatus {
  const { status, ...others } = attempt(() => JSON.parse(body.toString())) ?? {};
  if (SETTABLE_STATUSES.includes(status) && !Object.keys(others).length) return status;
  throw new Refusal(400, 'the body must be { "status": "open" }, "resolved" or "muted", and no more');
}

function groupJson({ latest, ...about }: { latest?: StoredRecord }): string {
  const json = JSON.stringify(about);
  return latest ? `${json.slice(0, -1)},"latest":${receivedJson(latest)}}` : json;
}
