import type { StrictLogger } from '../../logger/logger-api.js';
import type { RequestLogOptions } from '../../server/request-options.js';
import { createAdapter } from '../adapter.js';
import { errorHook, type NextHooks } from './request-errors.js';

/** Next also builds `instrumentation.ts` for its edge runtime, which has errors to log but no server to wrap. */
export function nextHooks(log: StrictLogger, options: RequestLogOptions = {}): NextHooks {
  return { register() {}, onRequestError: errorHook(log, createAdapter(log, options).reportError) };
}
