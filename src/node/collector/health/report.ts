// What the collector tells its operator.
import { neutralize } from '../../../shared/formats/pretty.js';
import { attempt } from '../../../shared/guards/diagnostics.js';

const MINUTE_MS = 60_000;
/** A store that fails every other request must not flood the log. */
const MOST_LINES_A_MINUTE = 30;

/** Writes one dated line to stderr. What it quotes cannot forge another. */
export function report(text: string): void {
  attempt(() => console.warn(`emlog: ${new Date().toISOString()} ${neutralize(text)}`));
}

/** Says when something starts to fail and when it works again, rather than at every failure. */
export interface OutageLog {
  failed(activity: string, text: string): void;
  worked(activity: string, text?: string): void;
}

export function createOutageLog(): OutageLog {
  const saidOf = new Map<string, string>();
  let minute = { start: -Infinity, lines: 0 };

  function hasRoom(): boolean {
    if (performance.now() - minute.start > MINUTE_MS) minute = { start: performance.now(), lines: 0 };
    minute.lines++;
    return minute.lines <= MOST_LINES_A_MINUTE;
  }

  return {
    failed(activity, text) {
      if (saidOf.get(activity) === text || !hasRoom()) return;
      saidOf.set(activity, text);
      report(text);
    },
    worked(activity, text) {
      if (saidOf.delete(activity) && text) report(text);
    },
  };
}
