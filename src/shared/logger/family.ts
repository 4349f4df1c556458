import type { Scope } from '../record/scope.js';
import type { StrictLogger } from './logger-api.js';
import type { LoggerOptions } from './options.js';

/**
 * What the package's other entries may know of the loggers of one `createLogger` call. Copies of the package
 * read each other's, so add members but never reshape them.
 */
export interface Family {
  /** With the latest `consent`. */
  options: LoggerOptions;
  /** The request or job that is running, or else the page or the process. */
  scope(): Scope;
  isClosed?: boolean;
  /** Put here by whoever has counts that are still to be logged. */
  beforeFlush?(): void;
}

export const FAMILY: unique symbol = /* @__PURE__ */ Symbol.for('emlog.family');

/** Undefined for a stand-in, and for a logger of release 0.1. */
export const familyOf = (log: StrictLogger): Family | undefined => (log as { [FAMILY]?: Family })[FAMILY];
