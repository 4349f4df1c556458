import type { StrictLogger } from '../logger/logger-api.js';
import { correlationMeta } from '../server/correlation.js';
import { earlyErrorScript, type EarlyErrorScriptOptions } from '../server/early-error-script.js';

/**
 * HTML for the start of a page's `<head>`: the id of its render, and the script that keeps early errors. Given the
 * logger, that script also reports a page whose bundle never ran.
 */
export const pageHead = (options?: EarlyErrorScriptOptions, log?: StrictLogger): string =>
  correlationMeta(log) + earlyErrorScript(log, options);
