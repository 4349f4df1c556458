// Writes the failures that emlog itself notices: the first few of a kind and place, and then a count of the rest.
import type { RecordType } from '../../shared/catalog/define.js';
import { REPEATED_ERROR } from '../../shared/catalog/logger-types.js';
import { collectorSettings } from '../../shared/delivery/options.js';
import { attempt } from '../../shared/guards/diagnostics.js';
import { outsideZone } from '../../shared/guards/outside-zone.js';
import { createTimer } from '../../shared/guards/timer.js';
import { familyOf, type Family } from '../../shared/logger/family.js';
import type { Bindings, StrictLogger } from '../../shared/logger/logger-api.js';
import type { Fields, LogRecord } from '../../shared/record/record.js';
import { releaseHeld, SCOPE, type Scope } from '../../shared/record/scope.js';
import { markAsLogged } from '../page/logged-errors.js';
import { listen } from './hooks.js';

export interface Failure {
  type: RecordType;
  data?: Fields;
  thrown?: unknown;
  bindings?: Bindings;
  /** When it happened, if that was earlier. */
  time?: number;
  /** Makes a warning write the trail ahead of it, as an error does. */
  releasesTrail?: boolean;
}

/** The failures of one kind and place. */
interface Tally {
  log: StrictLogger;
  first: LogRecord;
  written: number;
  skipped: number;
}

interface Storms {
  tallies: Map<string, Tally>;
  startWindow(): void;
}

const WINDOW_MS = 5000;
/** Past this many places in a window, the rest of a kind count as one place. */
const MAX_PLACES = 500;
const FRAMES_IN_PLACE = 3;

const stormsOf = new WeakMap<Family, Storms>();

/** A stack without the message that V8 puts at its top. */
export const framesOf = (thrown: unknown): string =>
  attempt(() => (thrown as Error).stack!.replace((thrown as Error).message, '')) ?? '';

/** A counter or an id in a message or a URL makes no new place. */
function placeOf({ data = {}, thrown }: Failure): unknown[] {
  const { method, url, blocked, status, line, column, element, args } = data;
  const text = attempt(
    () => `${url ?? (args as unknown[])?.[0] ?? (framesOf(thrown) ? '' : thrown)}${blocked}`,
  );
  const frames = framesOf(thrown).split('\n', FRAMES_IN_PLACE);
  return [method, status, line, column, element, frames, text?.replace(/\?.*|\w*\d\w*/g, '')];
}

function createStorms(family: Family): Storms {
  const tallies = new Map<string, Tally>();
  const timer = createTimer(endWindow);
  const startWindow = (): void => outsideZone(() => timer.start(WINDOW_MS));

  function reportCounts(): void {
    for (const tally of tallies.values()) {
      const { id, code, message, correlationId } = tally.first;
      const count = tally.skipped;
      tally.skipped = 0;
      if (count) tally.log.child({ correlationId }).emit(REPEATED_ERROR, { count, id, code, message });
    }
  }

  /** A storm that goes on stays capped, and a place that has been quiet for a window starts afresh. */
  function endWindow(): void {
    for (const [key, { skipped }] of tallies) if (!skipped) tallies.delete(key);
    reportCounts();
    if (tallies.size) startWindow();
  }

  family.beforeFlush = reportCounts;
  for (const type of ['pagehide', 'visibilitychange']) attempt(() => listen(type, reportCounts));
  return { tallies, startWindow };
}

export function writeFailure(log: StrictLogger, failure: Failure): void {
  const { type, data, thrown, bindings, time, releasesTrail } = failure;
  const family = familyOf(log);
  if (!family) return log.child({ ...bindings }).emit(type, data, thrown);

  if (!stormsOf.has(family)) stormsOf.set(family, createStorms(family));
  const { tallies, startWindow } = stormsOf.get(family)!;
  const scope = family.scope();
  // Each interaction has its own allowance, so a user who tries again leaves a record again.
  const id = bindings?.correlationId ?? scope.correlationId;
  const placeKey = `${[type.code, id, placeOf(failure)]}`;
  const key = tallies.size < MAX_PLACES || tallies.has(placeKey) ? placeKey : type.code;
  const tally = tallies.get(key);
  startWindow();

  if (tally && tally.written >= collectorSettings(family.options.collector).maxRepeats) {
    tally.skipped++;
    return markAsLogged(thrown);
  }

  // A record that the level or a processor drops is not counted, and releases nothing.
  function onWrite(line: string): void {
    if (releasesTrail) releaseHeld(scope);
    if (tally) tally.written++;
    else tallies.set(key, { log, first: JSON.parse(line), written: 1, skipped: 0 });
  }
  // The context goes in the scope, since a bound key would give way to the same key in the data.
  const context = { ...scope.context, ...bindings?.context };
  const within: Scope = { ...scope, context, time, onWrite };
  log.child({ ...bindings, context: undefined, [SCOPE]: within }).emit(type, data, thrown);
}
