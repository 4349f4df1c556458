// What browsers and servers share: a bounded queue, its sender, and the record that owns up to drops.
import { DROPPED_RECORDS } from '../catalog/logger-types.js';
import { byteLength } from '../encode/text.js';
import { rankOf, SEVERITIES, type Severity } from '../record.js';
import type { TransportHost } from '../transport.js';
import type { CollectorSettings } from './options.js';
import { createQueue, type Entry, type Queue } from './queue.js';
import { ask, requestFor, type Post } from './request.js';
import { createSender, type Sender } from './sender.js';

export interface Delivery {
  queue: Queue;
  sender: Sender;
  entryFor(line: string, severity: Severity): Entry;
  /** Queues an entry, to be sent soon. */
  add(entry: Entry, delayMs?: number): void;
  /** Logs the drops that have not been reported yet, if there are any. */
  reportDrops(): void;
  /** Tries at once. Settles when all that waits now has left the queue, however many tries that takes. */
  flush(): Promise<boolean>;
}

/** Folded errors have a record of their own. Without consent, or once closed, nothing may be sent. */
const UNREPORTED_REASONS = /folded|consent|closed/;

export function createDelivery(
  { stats, report }: TransportHost,
  { key, maxBytes, maxAgeMs }: CollectorSettings,
  collector: URL,
  post: Post,
  onRemove?: (entry: Entry) => void,
): Delivery {
  const reported: Record<string, number> = {};
  let isReporting = false;
  let isLastEntryAReport = false;

  const queue = createQueue(stats, maxBytes, onRemove);
  const request = (entries: Entry[]) => ask(post, ...requestFor(collector, key, entries));
  // Drops are reported once the queue is empty, so an outage yields one report, and a refused report none.
  const sender = createSender(queue, maxAgeMs, request, () => isLastEntryAReport || reportDrops());

  function reportDrops(): void {
    const reasons: Record<string, number> = {};
    let count = 0;
    for (const [reason, total] of Object.entries(stats.dropped)) {
      const news = total - (reported[reason] ?? 0);
      if (news && !UNREPORTED_REASONS.test(reason)) count += reasons[reason] = news;
      reported[reason] = total;
    }
    isReporting = true;
    if (count) report(DROPPED_RECORDS, { count, reasons });
    isReporting = false;
  }

  return {
    queue,
    sender,
    entryFor: (line, severity) => ({
      line,
      // A report stands for many records, so it is the last to be shed.
      rank: isReporting ? SEVERITIES.length : rankOf(severity),
      bytes: byteLength(line) + 1,
      time: Date.now(),
    }),
    add(entry, delayMs) {
      isLastEntryAReport = isReporting;
      queue.add(entry);
      sender.sendSoon(delayMs);
    },
    reportDrops,
    flush() {
      reportDrops();
      void sender.sendNow();
      return queue.settled();
    },
  };
}
