// `emlog` for edge runtimes, and the source of its types in every runtime.
import { consoleTransport } from '../logger/console-transport.js';
import { serverTransports } from '../delivery/server.js';
import { SERVER_ENCODING } from '../encode/server/encoding.js';
import type { CreateLogger } from '../logger/logger-api.js';
import { buildLogger } from '../logger/logger.js';
import { checkOptions, type LoggerOptions } from '../logger/options.js';
import { processScope } from '../server/process-scope.js';

export * from './every-runtime.js';

/** Makes a logger that browser code and server code can share. Throws on bad configuration. */
export const createLogger: CreateLogger = (options: LoggerOptions) =>
  buildLogger(options, {
    checkOptions,
    encoding: SERVER_ENCODING,
    baseScope: processScope(),
    transports: (host) => [consoleTransport(), ...serverTransports(host)],
  });
