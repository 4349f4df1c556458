import type { CountsResponse } from '../../../shared/wire/read-api.js';
import type { Filter, Steps } from '../stores/records.js';
import type { Archive } from '../stores/store.js';
import { isoTime } from './paging.js';

const DAY_MS = 86_400_000;
const ROUND_STEPS_MS = [
  ...[1, 2, 5, 10, 30].flatMap((count) => [count * 1000, count * 60_000]),
  ...[1, 3, 6, 12, 24].map((hours) => hours * 3_600_000),
].sort((a, b) => a - b);

/** Covers a range with at most this many steps of a round length. */
export function stepsOver(from: number, to: number, most: number): Steps & { length: number } {
  const lengthAt = (stepMs: number): number =>
    Math.max(0, Math.ceil(to / stepMs) - Math.floor(from / stepMs));
  const stepMs =
    ROUND_STEPS_MS.find((stepMs) => lengthAt(stepMs) <= most) ??
    Math.ceil((to - from) / (most - 1) / DAY_MS) * DAY_MS;
  return { start: Math.floor(from / stepMs) * stepMs, stepMs, length: lengthAt(stepMs) };
}

/** Counts by severity in at most this many buckets. An open end of the range is the outermost record's time. */
export async function histogram(archive: Archive, filter: Filter, most: number): Promise<CountsResponse> {
  const outermost = async (order: 'asc' | 'desc'): Promise<number> =>
    (await archive.search(filter, { order, limit: 1 }))[0]?.time ?? NaN;
  const [from, to] = await Promise.all([
    filter.from ?? outermost('asc'),
    filter.to ?? outermost('desc').then((latest) => latest + 1),
  ]);
  if (!(from < to)) return { stepMs: ROUND_STEPS_MS[0]!, buckets: [] };

  const { start, stepMs, length } = stepsOver(from, to, most);
  const buckets = Array.from({ length }, (_, index) => ({
    time: isoTime(start + index * stepMs),
    trace: 0,
    debug: 0,
    info: 0,
    warn: 0,
    error: 0,
  }));
  for (const { step, severity, count } of await archive.counts({ ...filter, from, to }, { start, stepMs }))
    buckets[step]![severity] = count;
  return { stepMs, buckets };
}
