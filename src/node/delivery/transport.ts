// Node's transport to the collector. Nothing here holds the process open, but for one last try when it would end.
import type { DeliveryHost } from '../../shared/delivery/host.js';
import { serverTransports } from '../../shared/delivery/server.js';
import { attempt } from '../../shared/guards/diagnostics.js';
import type { Transport } from '../../shared/record/transport.js';
import { carryByHttp } from './http-carrier.js';
import { cancelLastTry, extendLastTry, planLastTry } from './last-try.js';

/** What `emlog collect` prints as its address. A trailing slash means the root itself. */
const BARE_ORIGIN = /^https?:\/\/[^/?#]+$/;

export const collectorTransports = (host: DeliveryHost): Transport[] =>
  serverTransports(host, {
    async carry(request, signal) {
      const response = await carryByHttp(request, signal);
      extendLastTry();
      return response;
    },
    // Deno throws when it has no permission to read the environment.
    urlFromEnvironment: attempt(() => process.env.EMLOG_COLLECTOR?.replace(BARE_ORIGIN, '$&/v1/emlog')),
    onQueued: planLastTry,
    onIdle: cancelLastTry,
  });
