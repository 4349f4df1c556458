import type { RecordType } from '../../../shared/catalog/define.js';
import type { StrictLogger } from '../../../shared/logger/logger-api.js';
import { writeFailure } from '../../instrument/write-failure.js';
import { loggedErrors } from '../../page/logged-errors.js';

/** What React says about an error. */
export interface ErrorDetails {
  componentStack?: string | null;
  /** The boundary that caught it, if one did. */
  errorBoundary?: unknown;
}

/** Logs an error with its component stack, unless it has been logged. */
export function reportOnce(
  log: StrictLogger,
  type: RecordType,
  error: unknown,
  { componentStack }: ErrorDetails,
  caught?: boolean,
): void {
  if (loggedErrors().has(error as object)) return;
  writeFailure(log, { type, data: { caught, componentStack: componentStack?.trim() }, thrown: error });
}
