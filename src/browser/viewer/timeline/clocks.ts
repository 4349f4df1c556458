// Puts records that several clocks dated onto the collector's. A measured skew is the clock's error plus the
// time in transit, so it is only a bound on the error. The order of cause and effect narrows it further.
import { interactionStarted } from '../../../shared/catalog/browser-types.js';
import type { ReceivedRecord } from '../../../shared/wire/read-api.js';
import { epochMs } from '../../../shared/wire/time.js';
import { requestOf } from '../parts/record-text.js';

export interface TimedRecord extends ReceivedRecord {
  side: 'browser' | 'server';
  /** On the collector's clock. A record is written at the end of whatever it timed. */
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
export function correctClocks(records: ReceivedRecord[]): TimedRecord[] {
  const timedRecords = records.map(toTimedRecord);
  const ofServers = timedRecords.filter(({ side }) => side === 'server');
  const ofBrowsers = timedRecords.filter(({ side }) => side === 'browser');
  for (const clock of clocksOf(ofServers)) shift(clock, likelyError(clock));
  for (const clock of clocksOf(ofBrowsers)) shift(clock, browserError(clock, ofServers));
  return timedRecords.sort(
    (a, b) =>
      Math.round(a.start) - Math.round(b.start) ||
      orderWithinMillisecond(a) - orderWithinMillisecond(b) ||
      (a.id < b.id ? -1 : 1),
  );
}

const isClick = ({ record }: TimedRecord): boolean => record.code === interactionStarted.code;

/** Within one millisecond: the click, its request, the server's work, and what the browser made of it. */
function orderWithinMillisecond(timed: TimedRecord): number {
  const isRequest = requestOf(timed.record);
  if (timed.side === 'server') return isRequest ? 2 : 3;
  return isClick(timed) ? 0 : isRequest ? 1 : 4;
}

function toTimedRecord(received: ReceivedRecord): TimedRecord {
  const { time, context } = received.record;
  const end = epochMs(time);
  const durationMs = Number(context?.durationMs);
  const start = durationMs > 0 && durationMs < LONGEST_DURATION_MS ? end - durationMs : end;
  return { ...received, side: context?.sessionId ? 'browser' : 'server', start, end, shiftMs: 0 };
}

/** The records of each clock, the least skew first. Those with no skew are left as they are. */
function clocksOf(timedRecords: TimedRecord[]): TimedRecord[][] {
  const clocks: TimedRecord[][] = [];
  const latest = new Map<string, TimedRecord[]>();
  for (const timed of timedRecords
    .filter(({ skewMs }) => skewMs != null)
    .sort((a, b) => a.skewMs! - b.skewMs!)) {
    const sender = timed.record.context?.sessionId ?? timed.record.appName;
    const clock = latest.get(sender);
    if (clock && timed.skewMs! - clock[0]!.skewMs! < SAME_CLOCK_MS) clock.push(timed);
    else {
      const newClock = [timed];
      clocks.push(newClock);
      latest.set(sender, newClock);
    }
  }
  return clocks;
}

/** The quickest delivery has the least transit in it. Transit is never negative, so a negative skew is the clock. */
function likelyError([quickest]: TimedRecord[]): number {
  const skewMs = quickest!.skewMs!;
  return skewMs < 0 || skewMs > TRANSIT_MS ? skewMs : 0;
}

/** A click and a request come before what a server does for them, and an answer is seen after it is sent. */
function browserError(clock: TimedRecord[], ofServers: TimedRecord[]): number {
  let least = likelyError(clock);
  let most = clock[0]!.skewMs!;
  for (const click of clock.filter(isClick)) {
    const caused = ofServers.filter(({ record }) => record.correlationId === click.record.correlationId);
    most = Math.min(most, ...caused.map(({ start }) => start - click.end));
  }
  const served = unrepeatedRequests(ofServers);
  for (const [key, asked] of unrepeatedRequests(clock)) {
    const answered = served.get(key);
    if (!asked || !answered) continue;
    most = Math.min(most, answered.start - asked.start);
    least = Math.max(least, answered.end - asked.end);
  }
  return Math.min(least, most);
}

/** By correlation id and request. One that was repeated is left blank, as it could be paired wrongly. */
function unrepeatedRequests(timedRecords: TimedRecord[]): Map<string, TimedRecord | undefined> {
  const requests = new Map<string, TimedRecord | undefined>();
  for (const timed of timedRecords.filter(({ record }) => requestOf(record))) {
    const key = timed.record.correlationId + requestOf(timed.record);
    requests.set(key, requests.has(key) ? undefined : timed);
  }
  return requests;
}

function shift(clock: TimedRecord[], ms: number): void {
  for (const timed of clock)
    Object.assign(timed, { start: timed.start + ms, end: timed.end + ms, shiftMs: ms });
}
