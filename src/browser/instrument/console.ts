import { consoleError } from '../../shared/catalog/browser-types.js';
import { attempt } from '../../shared/guards/diagnostics.js';
import { isError } from '../../shared/guards/safe-access.js';
import type { LogRecord } from '../../shared/record/record.js';
import { patch } from './hooks.js';
import { reportFailure, type Part } from './watchers.js';

/** Our console transports print a record, or its line, through `console.error`. */
const isRecord = (arg: unknown): unknown =>
  attempt(() => (arg as LogRecord).emLog ?? (arg as string).startsWith('{"emLog"'));

export const watchConsole: Part = (watchers) => {
  let isReporting = false;

  function report(args: unknown[]): void {
    const error = args.find(isError);
    isReporting = true;
    const data = { args: args.filter((arg) => !error || arg !== error) };
    reportFailure(watchers, { type: consoleError, data, thrown: error });
    isReporting = false;
  }

  return [
    patch(console, 'error', (proceed, args) => {
      // React prints an error before it tells the boundary, whose record says more. Reporting a
      // microtask later lets the boundary's record be the one that is written.
      if (!isReporting && !args.some(isRecord)) queueMicrotask(() => report(args));
      return proceed(args);
    }),
  ];
};
