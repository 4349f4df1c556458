import type { RecordType } from '../catalog/define.js';
import type { Fields } from '../record/record.js';
import type { Stats } from '../record/stats.js';
import type { Consent } from '../record/transport.js';
import type { CollectorOptions } from './options.js';

/** What the logger lends to its transport to the collector. */
export interface DeliveryHost {
  /** The logger's options that concern delivery. */
  options: { appName: string; collector?: string | CollectorOptions; consent?: Consent };
  /** The live counters behind `log.stats()`. */
  stats: Stats;
  /** Logs a record about logging itself, whatever the level. */
  report(type: RecordType, data: Fields): void;
}
