// What browsers and servers share: a bounded queue, its sender, and the record that owns up to drops.
import { DROPPED_RECORDS } from '../catalog/logger-types.js';
import { attempt } from '../diagnostics.js';
import { byteLength } from '../encode/text.js';
import { rankOf, SEVERITIES, type LogRecord, type Severity } from '../record.js';
import type { TransportHost } from '../transport.js';
import type { CollectorSettings } from './options.js';
import { createQueue, type Entry, type Queue, type QueueObserver } from './queue.js';
import { ask, requestFor, type Post } from './request.js';
import { createSender, type Sender } from './sender.js';

export interface Delivery {
  queue: Queue;
  sender: Sender;
  /** Queues a line, to be sent soon. */
  add(line: string, severity: Severity): void;
  /** Queues the lines that another page stored under this key, to be sent at once. */
  adopt(lines: string[], batch: string): void;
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
  observer?: QueueObserver,
): Delivery {
  const reported: Record<string, number> = {};
  let isReporting = false;
  let isLastEntryAReport = false;

  const queue = createQueue(stats, maxBytes, observer);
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

  function enqueue(line: string, severity: Severity, isReport: boolean, time: number, batch?: string): void {
    isLastEntryAReport = isReporting;
    // A report stands for many records, so it is the last to be shed.
    const rank = isReport ? SEVERITIES.length : rankOf(severity);
    queue.add({ line, rank, bytes: byteLength(line) + 1, time, batch });
  }

  return {
    queue,
    sender,
    add(line, severity) {
      enqueue(line, severity, isReporting, Date.now());
      sender.sendSoon();
    },
    adopt(lines, batch) {
      for (const line of lines) {
        attempt(() => {
          const { severity, code, time } = JSON.parse(line) as LogRecord;
          enqueue(line, severity, code === DROPPED_RECORDS.code, Date.parse(time), batch);
        });
      }
      sender.sendSoon(0);
    },
    reportDrops,
    flush() {
      reportDrops();
      void sender.sendNow();
      return queue.settled();
    },
  };
}
