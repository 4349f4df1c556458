// `emlog` for Node, Bun and Deno.
import { attempt } from '../shared/diagnostics.js';
import type { CreateLogger } from '../shared/logger-api.js';
import { buildLogger } from '../shared/logger.js';
import type { LoggerOptions } from '../shared/options.js';
import { processScope } from '../shared/process-scope.js';
import { collectorTransports } from './collector-transport.js';
import { stdout } from './stdout.js';

export * from '../shared/exports.js';

export const createLogger: CreateLogger = (options: LoggerOptions) =>
  buildLogger(options, {
    baseScope: processScope(),
    // Deno throws when it has no permission to read the environment.
    levels: attempt(() => process.env.EMLOG_LEVEL || process.env.LOG_LEVEL),
    transports: (host) => [stdout({ sync: options.sync }), ...collectorTransports(host)],
  });
