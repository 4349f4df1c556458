import type { DeliveryHost } from '../delivery/host.js';
import type { PlatformEncoding } from '../encode/platform.js';
import type { Fields } from '../record/record.js';
import type { Scope } from '../record/scope.js';
import type { Transport } from '../record/transport.js';
import type { LoggerOptions } from './options.js';

/** All that differs between a browser, Node and an edge runtime. */
export interface Platform {
  /** The scope of what is logged outside any request or job: the page's, or the process's. */
  baseScope(): Scope;
  /** Context for the records at `warn` and above. */
  failureContext?: Fields;
  /** Level rules from the environment, which outrank the `level` option. */
  levels?: string | null;
  /** Checks every option. A page's production build leaves this out, and makes only the essential checks. */
  checkOptions: ((options: LoggerOptions) => void) | undefined;
  /** What this runtime adds to the encoder. */
  encoding?: PlatformEncoding;
  /** The default transports. */
  transports(host: DeliveryHost): Transport[];
}
