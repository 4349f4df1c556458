// Tells the collector how many records it will never get, and why.
import { DROPPED_RECORDS } from '../catalog/logger-types.js';
import type { DropReason } from '../record/stats.js';
import type { DeliveryHost } from './host.js';

export interface DropReports {
  /** Logs the drops that have not been reported yet, if there are any. */
  report(): void;
  /** Whether the line that is being written is that report. */
  isReporting(): boolean;
}

const UNREPORTED_REASONS: DropReason[] = [
  // Repeated errors are counted in a record of their own.
  'folded',
  // What another transport failed on is not lost to this one.
  'transport',
  // Reports of reports would never end.
  'report',
  // Nothing may be sent without consent, or once closed.
  'consent',
  'closed',
];

export function createDropReports(host: DeliveryHost): DropReports {
  let reported: Record<string, number> = {};
  let isReporting = false;

  function report(): void {
    const reasons: Record<string, number> = {};
    let count = 0;
    for (const [reason, total] of Object.entries(host.stats.dropped)) {
      const unreported = total - (reported[reason] ?? 0);
      if (!unreported || UNREPORTED_REASONS.includes(reason as DropReason)) continue;
      reasons[reason] = unreported;
      count += unreported;
    }
    if (!count) return;
    reported = { ...host.stats.dropped };
    isReporting = true;
    host.report(DROPPED_RECORDS, { count, reasons });
    isReporting = false;
  }

  return { report, isReporting: () => isReporting };
}
