// `emlog` for Node, Bun and Deno.
import { SERVER_ENCODING } from '../../shared/encode/server/encoding.js';
import { attempt } from '../../shared/guards/diagnostics.js';
import type { CreateLogger } from '../../shared/logger/logger-api.js';
import { buildLogger } from '../../shared/logger/logger.js';
import { checkOptions, type LoggerOptions } from '../../shared/logger/options.js';
import { processScope } from '../../shared/server/process-scope.js';
import { collectorTransports } from '../delivery/transport.js';
import { fitForNext } from '../frameworks/next/logger.js';
import { provideAsyncContext } from '../server/async-context.js';
import { stdout } from '../stdout/stdout.js';

export * from '../../shared/entries/every-runtime.js';

export const createLogger: CreateLogger = (options: LoggerOptions) => {
  provideAsyncContext();
  const log = buildLogger(options, {
    checkOptions,
    encoding: SERVER_ENCODING,
    baseScope: processScope(),
    // Deno throws when it has no permission to read the environment.
    levels: attempt(() => process.env.EMLOG_LEVEL || process.env.LOG_LEVEL),
    transports: (host) => [stdout({ sync: options.sync }), ...collectorTransports(host)],
  });
  return fitForNext(log);
};
