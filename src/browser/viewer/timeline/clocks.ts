// Puts records that several clocks dated onto the collector's. A measured skew is the clock's error plus the
// time in transit, so it is only a bound on the error. What must have happened first settles the rest.
import { interactionStarted } from '../../../shared/catalog/browser-types.js';
import type { ReceivedRecord } from '../../../shared/wire/read-api.js';
import { epochMs } from '../../../shared/wire/time.js';
import { requestOf } from '../format.js';

export interface Moment extends ReceivedRecord {
  side: 'browser' | 'server';
  /** Corrected. A record is written at the end of whatever it timed. */
  start: number;
  end: number;
  /** What was added to the record's own time. */
  shiftMs: number;
}

/** Up to here, a skew is more likely the network than the clock. */
export const TRANSIT_MS = 2000;
/** Skews further apart are of different clocks: another host, or a device whose clock was set. */
const SAME_CLOCK_MS = 30_000;
const LONGEST_DURATION_MS = 86_400_000;

/** In the order in which they began. */
export function correctClocks(records: ReceivedRecord[]): Moment[] {
  const moments = records.map(toMoment);
  const ofServers = moments.filter(({ side }) => side === 'server');
  const ofBrowsers = moments.filter(({ side }) => side === 'browser');
  for (const clock of clocksOf(ofServers)) shift(clock, likelyError(clock));
  for (const clock of clocksOf(ofBrowsers)) shift(clock, browserError(clock, ofServers));
  return moments.sort(
    (a, b) => Math.round(a.start) - Math.round(b.start) || tieRank(a) - tieRank(b) || (a.id < b.id ? -1 : 1),
  );
}

const isClick = ({ record }: Moment): boolean => record.code === interactionStarted.code;

/** Within one millisecond: the click, its request, the server's work, and what the browser made of it. */
function tieRank(moment: Moment): number {
  const isRequest = requestOf(moment.record);
  if (moment.side === 'server') return isRequest ? 2 : 3;
  return isClick(moment) ? 0 : isRequest ? 1 : 4;
}

function toMoment(received: ReceivedRecord): Moment {
  const { time, context } = received.record;
  const end = epochMs(time);
  const durationMs = Number(context?.durationMs);
  const start = durationMs > 0 && durationMs < LONGEST_DURATION_MS ? end - durationMs : end;
  return { ...received, side: context?.sessionId ? 'browser' : 'server', start, end, shiftMs: 0 };
}

/** The records of each clock, the least skew first. Those with no skew are left as they are. */
function clocksOf(moments: Moment[]): Moment[][] {
  const clocks: Moment[][] = [];
  const latest = new Map<string, Moment[]>();
  for (const moment of moments.filter(({ skewMs }) => skewMs != null).sort((a, b) => a.skewMs! - b.skewMs!)) {
    const sender = moment.record.context?.sessionId ?? moment.record.appName;
    const clock = latest.get(sender);
    if (clock && moment.skewMs! - clock[0]!.skewMs! < SAME_CLOCK_MS) clock.push(moment);
    else latest.set(sender, clocks[clocks.push([moment]) - 1]!);
  }
  return clocks;
}

/** The quickest delivery tells most. Transit is never negative, so a negative skew is always the clock. */
function likelyError([quickest]: Moment[]): number {
  const skewMs = quickest!.skewMs!;
  return skewMs < 0 || skewMs > TRANSIT_MS ? skewMs : 0;
}

/** A click and a request come before what a server does for them, and an answer is seen after it is sent. */
function browserError(clock: Moment[], ofServers: Moment[]): number {
  let least = likelyError(clock);
  let most = clock[0]!.skewMs!;
  for (const click of clock.filter(isClick)) {
    const caused = ofServers.filter(({ record }) => record.correlationId === click.record.correlationId);
    most = Math.min(most, ...caused.map(({ start }) => start - click.end));
  }
  const served = soleRequests(ofServers);
  for (const [key, asked] of soleRequests(clock)) {
    const answered = served.get(key);
    if (!asked || !answered) continue;
    most = Math.min(most, answered.start - asked.start);
    least = Math.max(least, answered.end - asked.end);
  }
  return Math.min(least, most);
}

/** By correlation id and request. One that was repeated is left blank, as it could be paired wrongly. */
function soleRequests(moments: Moment[]): Map<string, Moment | undefined> {
  const requests = new Map<string, Moment | undefined>();
  for (const moment of moments.filter(({ record }) => requestOf(record))) {
    const key = moment.record.correlationId + requestOf(moment.record);
    requests.set(key, requests.has(key) ? undefined : moment);
  }
  return requests;
}

function shift(clock: Moment[], ms: number): void {
  for (const moment of clock)
    Object.assign(moment, { start: moment.start + ms, end: moment.end + ms, shiftMs: ms });
}
