// A full store deletes every few seconds, so retention's deletions are added up, and not logged one by one.
import { report } from './report.js';

const INTERVAL_MS = 3_600_000;
/** A reason names an app, and senders choose those names. */
const MOST_REASONS = 20;

export interface DeletionLog {
  add(reason: string, records: number): void;
  /** Reports a reason at once the first time, and after that once an hour. */
  reportIfDue(): void;
  /** Reports all that has not been. */
  report(): void;
}

export function createDeletionLog(): DeletionLog {
  const tallies = new Map<string, { records: number; reportedAt: number }>();

  function reportOlderThan(ageMs: number): void {
    for (const [reason, { records, reportedAt }] of tallies) {
      if (performance.now() - reportedAt < ageMs) continue;
      if (records) {
        report(`retention deleted ${records} ${records === 1 ? 'record' : 'records'} ${reason}`);
        tallies.set(reason, { records: 0, reportedAt: performance.now() });
      } else tallies.delete(reason);
    }
  }

  return {
    add(given, records) {
      if (!records) return;
      const reason = tallies.has(given) || tallies.size < MOST_REASONS ? given : 'of other kinds';
      const tally = tallies.get(reason) ?? { records: 0, reportedAt: -Infinity };
      tallies.set(reason, { ...tally, records: tally.records + records });
    },
    reportIfDue: () => reportOlderThan(INTERVAL_MS),
    report: () => reportOlderThan(0),
  };
}
