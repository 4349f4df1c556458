import type { DeliveryHost } from '../delivery/host.js';
import type { Scope } from '../record/scope.js';
import type { Transport } from '../record/transport.js';

/** All that differs between a browser, Node and an edge runtime. */
export interface Platform {
  /** The scope of what is logged outside any request or job: the page's, or the process's. */
  baseScope(): Scope;
  /** Level rules from the environment, which outrank the `level` option. */
  levels?: string | null;
  /** The default transports. */
  transports(host: DeliveryHost): Transport[];
}
