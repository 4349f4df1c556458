import { createLogger } from '../../src/shared/entries/edge.js';
import { APP, parseRecord } from './records.js';

/** A logger whose lines are kept. Reading `records` checks each against the schema. */
export function capture(options = {}) {
  const lines = [];
  const log = createLogger({ ...APP, transports: [{ write: (line) => lines.push(line) }], ...options });
  return {
    log,
    lines,
    get records() {
      return lines.map(parseRecord);
    },
  };
}

/** The one record that `call` logs. */
export function recordOf(call, options) {
  const captured = capture(options);
  call(captured.log);
  if (captured.lines.length !== 1) throw new Error(`expected one record, got ${captured.lines.length}`);
  return captured.records[0];
}

export const FAILED = { code: 'locpip001', severity: 'error', message: 'Loan approval failed' };

/** A value as it is written in a record's data. */
export const written = (value, options) =>
  recordOf((log) => log.emit(FAILED, { value }), options).locpip001.value;

/** Something thrown, as it is written in a record's `exception`. */
export const exceptionOf = (thrown, options) =>
  recordOf((log) => log.emit(FAILED, {}, thrown), options).exception;
