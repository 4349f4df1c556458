// The collector's read routes. The page is /v1/viewer, so a route's bare name is its URL under any prefix.
import { attempt } from '../../../shared/guards/diagnostics.js';
import type * as Wire from '../../../shared/wire/read-api.js';
import { queryOf, type Place } from '../address/place.js';
import { currentToken } from './token.js';

interface Answers {
  records: Wire.RecordsResponse;
  tail: Wire.TailResponse;
  counts: Wire.CountsResponse;
  groups: Wire.GroupsResponse;
  stacks: Wire.StacksResponse;
  catalog: Wire.CatalogFile;
}

/** A status of 0 means that there was no answer. */
export class Failure extends Error {
  constructor(
    readonly status: number,
    reason: string,
  ) {
    super(reason);
  }
}

const { rawJSON } = JSON as { rawJSON?: (text: string) => unknown };

/** Keeps every digit of a long id, in the browsers that can. */
const keepDigits = (_key: string, value: unknown, context?: { source?: string }): unknown =>
  rawJSON && context?.source && typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER
    ? rawJSON(context.source)
    : value;

export async function read<Route extends keyof Answers>(
  route: Route,
  parameters: Place,
  signal: AbortSignal,
): Promise<Answers[Route]> {
  const headers = attempt(() => new Headers({ authorization: `Bearer ${currentToken()}` }));
  if (!headers) throw new Failure(401, 'the token is wrong');
  const [response, text] = await fetch(route + queryOf(parameters), { headers, signal })
    .then(async (response) => [response, await response.text()] as const)
    .catch(() => Promise.reject(new Failure(0, 'there was no answer')));
  const answer = attempt(() => JSON.parse(text, keepDigits));
  if (response.ok && answer) return answer;
  throw new Failure(
    response.status,
    String(answer?.error ?? `status ${response.status} came from something else`),
  );
}
