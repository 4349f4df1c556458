import type { RecordsResponse } from '../../../shared/wire/read-api.js';
import { epochMs } from '../../../shared/wire/time.js';
import { read } from '../collector/api.js';
import type { Place } from '../address/place.js';
import { correctClocks, type TimedRecord } from './clocks.js';

const RECORDS_PER_ID = 1000;
/** Each correlation id of a session costs a request. */
const IDS_PER_PAGE = 20;

interface TimelineData {
  /** The records of each correlation id, the earliest first. */
  interactions: TimedRecord[][];
  /** The ids that have more records than were read. */
  cutShort: string[];
  /** Where the page of a session's earlier records ends, if it has any. */
  earlier?: string;
}

export async function loadTimeline(
  { correlationId, sessionId, before }: Place,
  signal: AbortSignal,
): Promise<TimelineData> {
  const { ids, earlier } = correlationId
    ? { ids: [correlationId], earlier: undefined }
    : await idsOfSession(sessionId!, before, signal);
  const readId = (correlationId: string): Promise<RecordsResponse> =>
    read('records', { correlationId, order: 'asc', limit: `${RECORDS_PER_ID}` }, signal);
  const answers = await Promise.all(ids.map(readId));

  const interactions = new Map<string, TimedRecord[]>();
  for (const timed of correctClocks(answers.flatMap(({ records }) => records))) {
    const id = timed.record.correlationId;
    interactions.set(id, [...(interactions.get(id) ?? []), timed]);
  }
  const cutShort = answers.filter(({ next }) => next).map(({ records }) => records[0]!.record.correlationId);
  return { interactions: [...interactions.values()], cutShort, earlier };
}

/** A server's records name no session, so they are found through the ids of the browser's. */
async function idsOfSession(
  sessionId: string,
  to: string | undefined,
  signal: AbortSignal,
): Promise<{ ids: string[]; earlier?: string }> {
  const { records, next } = await read('records', { sessionId, to, limit: `${RECORDS_PER_ID}` }, signal);
  const ids = [...new Set(records.map(({ record }) => record.correlationId))].slice(0, IDS_PER_PAGE);
  const firstLeft = records.find(({ record }) => !ids.includes(record.correlationId));
  // `to` is excluded from a search.
  if (firstLeft) return { ids, earlier: `${epochMs(firstLeft.record.time) + 1}` };
  return { ids, earlier: next ? records.at(-1)!.record.time : undefined };
}
