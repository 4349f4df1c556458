// Writes the failures that emlog itself notices: the first few of a kind and place, and then a count of the rest.
import type { RecordType } from '../../shared/catalog/define.js';
import { REPEATED_ERROR } from '../../shared/catalog/logger-types.js';
import { collectorSettings } from '../../shared/delivery/options.js';
import { attempt } from '../../shared/guards/diagnostics.js';
import { familyOf, type Family } from '../../shared/logger/family.js';
import type { Bindings, StrictLogger } from '../../shared/logger/logger-api.js';
import type { Fields } from '../../shared/record/record.js';
import { releaseHeld, SCOPE, type Scope } from '../../shared/record/scope.js';
import { markAsLogged } from '../page/logged-errors.js';
import { countRepeats, type Repeats } from '../page/repeats.js';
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

const FRAMES_IN_PLACE = 3;

const repeatsOf = new WeakMap<Family, Repeats>();

/** A stack without the message that V8 puts at its top. */
export const stackWithoutMessage = (thrown: unknown): string =>
  attempt(() => (thrown as Error).stack!.replace((thrown as Error).message, '')) ?? '';

/** What tells one failure's place from another's. Counters and ids in a message or a URL are left out. */
function placeOf({ data = {}, thrown }: Failure): unknown[] {
  const { url, blocked, status, line, args } = data;
  const text = attempt(() => `${blocked ?? url ?? (args as unknown[])[0]}`.replace(/\?.*|\w*\d\w*/g, ''));
  return [status, line, text, stackWithoutMessage(thrown).split('\n', FRAMES_IN_PLACE)];
}

function startCounting(log: StrictLogger, family: Family): Repeats {
  const { maxRepeats } = collectorSettings(family.options.collector);
  const repeats = countRepeats(maxRepeats, (data, { correlationId }) =>
    log.child({ correlationId }).emit(REPEATED_ERROR, data),
  );
  repeatsOf.set(family, repeats);
  family.beforeFlush = repeats.reportRepeats;
  for (const type of ['pagehide', 'visibilitychange']) attempt(() => listen(type, repeats.reportRepeats));
  return repeats;
}

export function writeFailure(log: StrictLogger, failure: Failure): void {
  const { type, data, thrown, bindings, time, releasesTrail } = failure;
  const family = familyOf(log);
  if (!family) return log.child({ ...bindings }).emit(type, data, thrown);

  const repeats = repeatsOf.get(family) ?? startCounting(log, family);
  const scope = family.scope();
  // Each interaction has its own allowance, so a user who tries again leaves a record again.
  const key = `${[type.code, (bindings ?? scope).correlationId, placeOf(failure)]}`;
  if (repeats.isRepeat(key)) return markAsLogged(thrown);

  // A record that the level or a processor drops is not counted, and releases nothing.
  function onWrite(line: string): void {
    if (releasesTrail) releaseHeld(scope);
    repeats.addWritten(key, JSON.parse(line));
  }
  // The context goes in the scope, since a bound key would give way to the same key in the data.
  const context = { ...scope.context, ...bindings?.context };
  const within: Scope = { ...scope, context, time, onWrite };
  log.child({ ...bindings, context: undefined, [SCOPE]: within }).emit(type, data, thrown);
}
