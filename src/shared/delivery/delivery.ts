// What browsers and servers share: a bounded queue, its sender, and the record that owns up to drops.
import { DROPPED_RECORDS } from '../catalog/logger-types.js';
import { byteLength } from '../encode/text.js';
import { attempt } from '../guards/diagnostics.js';
import { rankOf, type LogRecord, type Severity } from '../record/record.js';
import type { DeliveryHost } from './host.js';
import type { CollectorSettings } from './options.js';
import { createQueue, REPORT_RANK, type Entry, type Queue, type QueueObserver } from './queue.js';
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

/** Where a browser keeps its copy of the queue. */
export interface Mirror extends QueueObserver {
  /** Whether what is stored has been left to other pages. */
  isReleased(): boolean;
}

/**
 * Folded errors have a record of their own, and what another transport failed on is not lost to this one.
 * Reports of reports would never end. Without consent, or once closed, nothing may be sent.
 */
const UNREPORTED_REASONS = /folded|transport|report|consent|closed/;

export function createDelivery(
  { stats, report }: DeliveryHost,
  { key, maxBytes, maxAgeMs }: CollectorSettings,
  collector: URL,
  post: Post,
  mirror?: Mirror,
): Delivery {
  const reported: Record<string, number> = {};
  let isReporting = false;

  const queue = createQueue(stats, maxBytes, mirror);
  const request = (entries: Entry[]) => ask(post, ...requestFor(collector, key, entries));
  const sender = createSender(queue, maxAgeMs, request, reportDrops, mirror?.isReleased);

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
    const rank = isReport ? REPORT_RANK : rankOf(severity);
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
