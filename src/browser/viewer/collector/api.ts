// The collector's routes. The page is /v1/viewer, so a route's bare name is its URL under any prefix.
import { attempt } from '../../../shared/guards/diagnostics.js';
import type * as Wire from '../../../shared/wire/read-api.js';
import { queryOf, type Place } from '../address/place.js';
import { currentToken } from './token.js';

interface Answers {
  records: Wire.RecordsResponse;
  tail: Wire.TailResponse;
  counts: Wire.CountsResponse;
  facets: Wire.FacetsResponse;
  groups: Wire.GroupsResponse;
  stacks: Wire.StacksResponse;
  status: Wire.StatusResponse;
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

export const toFailure = (error: unknown): Failure =>
  error instanceof Failure ? error : new Failure(500, (error as Error).message);

const { rawJSON } = JSON as { rawJSON?: (text: string) => unknown };

/** Keeps a long id or the version 21.10 as it was written, in the browsers that can. */
const keepDigits = (_key: string, value: unknown, context?: { source?: string }): unknown =>
  rawJSON && context?.source && typeof value === 'number' && `${value}` !== context.source
    ? rawJSON(context.source)
    : value;

export function noAnswer(): never {
  throw new Failure(0, 'there was no answer');
}

const strangeAnswer = ({ status }: Response): string => `status ${status} came from something else`;

/** Gives a response that is a success, and throws a `Failure` for any other. */
export async function request(path: string, init: RequestInit): Promise<Response> {
  const headers = attempt(() => new Headers({ ...init.headers, authorization: `Bearer ${currentToken()}` }));
  if (!headers) throw new Failure(401, 'the token is wrong');
  const response = await fetch(path, { ...init, headers }).catch(noAnswer);
  if (response.ok) return response;
  const refusal = await response.json().catch(() => undefined);
  throw new Failure(response.status, String(refusal?.error ?? strangeAnswer(response)));
}

async function requestJson<Answer>(path: string, init: RequestInit): Promise<Answer> {
  const response = await request(path, init);
  const text = await response.text().catch(noAnswer);
  const answer = attempt(() => JSON.parse(text, keepDigits));
  if (!answer) throw new Failure(response.status, strangeAnswer(response));
  return answer;
}

export const read = <Route extends keyof Answers>(
  route: Route,
  parameters: Place,
  signal: AbortSignal,
): Promise<Answers[Route]> => requestJson(route + queryOf(parameters), { signal });

const groupPath = (fingerprint: string): string => `groups/${encodeURIComponent(fingerprint)}`;

export const readGroup = (
  fingerprint: string,
  parameters: Place,
  signal: AbortSignal,
): Promise<Wire.GroupResponse> => requestJson(groupPath(fingerprint) + queryOf(parameters), { signal });

export const setGroupStatus = (fingerprint: string, status: Wire.GroupStatus): Promise<Wire.GroupState> =>
  requestJson(groupPath(fingerprint), {
    method: 'PATCH',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ status }),
  });
