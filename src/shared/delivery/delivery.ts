// What browsers and servers share: a bounded queue, its sender, and the reports of what was dropped.
import { DROPPED_RECORDS } from '../catalog/logger-types.js';
import { byteLength } from '../encode/text.js';
import { attempt } from '../guards/diagnostics.js';
import { rankOf, type LogRecord, type Severity } from '../record/record.js';
import { createDropReports } from './drop-reports.js';
import type { Endpoint } from './endpoint.js';
import type { DeliveryHost } from './host.js';
import type { CollectorSettings } from './options.js';
import { post, type Carrier } from './post.js';
import { createQueue, REPORT_RANK, type Queue, type QueueObserver } from './queue.js';
import { createSender, type Sender, type SenderParts } from './sender.js';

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

/** Follows the queue, as a browser's stored copy of it does. */
export interface Mirror extends QueueObserver {
  /** Whether what is stored has been left to other pages. */
  isReleased?(): boolean;
}

/** What differs between the runtimes. */
export interface DeliveryRoute extends Pick<SenderParts, 'onFailure'> {
  endpoint: Endpoint;
  carry: Carrier;
  mirror: Mirror;
}

export function createDelivery(
  host: DeliveryHost,
  { maxBytes, maxAgeMs }: CollectorSettings,
  { endpoint, carry, mirror, onFailure }: DeliveryRoute,
): Delivery {
  const drops = createDropReports(host);
  const queue = createQueue(host.stats, maxBytes, mirror);
  const sender = createSender({
    queue,
    maxAgeMs,
    post: (lines) => post(carry, endpoint, lines),
    reportDrops: drops.report,
    isReleased: mirror.isReleased,
    onFailure,
  });

  function enqueue(line: string, rank: number, time: number, batch?: string): void {
    queue.add({ line, rank, bytes: byteLength(line) + '\n'.length, time, batch });
  }

  return {
    queue,
    sender,
    add(line, severity) {
      enqueue(line, drops.isReporting() ? REPORT_RANK : rankOf(severity), Date.now());
      sender.sendSoon();
    },
    adopt(lines, batch) {
      for (const line of lines) {
        attempt(() => {
          const { severity, code, time } = JSON.parse(line) as LogRecord;
          const rank = code === DROPPED_RECORDS.code ? REPORT_RANK : rankOf(severity);
          enqueue(line, rank, Date.parse(time), batch);
        });
      }
      sender.sendSoon(0);
    },
    reportDrops: drops.report,
    flush() {
      drops.report();
      void sender.sendNow();
      return queue.settled();
    },
  };
}
