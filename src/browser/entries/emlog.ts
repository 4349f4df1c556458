// `emlog` for pages and web workers.
import { attempt } from '../../shared/guards/diagnostics.js';
import type { CreateLogger } from '../../shared/logger/logger-api.js';
import { buildLogger } from '../../shared/logger/logger.js';
import { checkOptions, type LoggerOptions } from '../../shared/logger/options.js';
import { collectorTransport } from '../delivery/transport.js';
import { pageScope } from '../page/page.js';
import { readableConsole } from '../page/readable-console.js';

export * from '../../shared/entries/every-runtime.js';

/** Not read at run time: the app's bundler writes the value in. */
declare const process: { env: { NODE_ENV?: string } };

/**
 * A production build makes the `try` block empty, so the bundler drops it with its `catch`, and the checks and
 * their messages with them. With no bundler, reading `process` throws, and every option is checked.
 */
function checksOutsideProduction(): typeof checkOptions | undefined {
  try {
    if (process.env.NODE_ENV !== 'production') return checkOptions;
  } catch {
    return checkOptions;
  }
  return undefined;
}

/** Makes a logger that browser code and server code can share. Throws on bad configuration. */
export const createLogger: CreateLogger = (options: LoggerOptions) => {
  const levels = attempt(() => localStorage.getItem('EMLOG_LEVEL'));
  const isDevelopment = attempt(() => process.env.NODE_ENV === 'development');
  return buildLogger(options, {
    checkOptions: checksOutsideProduction(),
    baseScope: () => pageScope(options.appName),
    failureContext: { userAgent: globalThis.navigator?.userAgent },
    levels,
    transports(host) {
      const collector = collectorTransport(host);
      if (!collector) return [readableConsole];
      return isDevelopment || levels ? [readableConsole, collector] : [collector];
    },
  });
};
