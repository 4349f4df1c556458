// What every logger of one `createLogger` call shares: draft → processors → line → transports.
import type { RecordType } from '../catalog/define.js';
import { FREE_MESSAGE_CODE } from '../catalog/logger-types.js';
import { createEncoder, type Encoder } from '../encode/encoder.js';
import { isHttpResult } from '../encode/http.js';
import { attempt } from '../guards/diagnostics.js';
import { isObject, merge } from '../guards/safe-access.js';
import { RANK, type Draft, type Fields, type Severity } from '../record/record.js';
import { registry, releaseHeld, type Scope } from '../record/scope.js';
import { countDrop, type Stats } from '../record/stats.js';
import { takeErrorFromData } from './arguments.js';
import { createLineBuilder } from './envelope.js';
import type { LoggerOptions } from './options.js';
import { createOutputs, type Outputs } from './outputs.js';
import type { Platform } from './platform.js';
import { runProcessors, screenReport } from './processors.js';

export interface Pipeline {
  encoder: Encoder;
  outputs: Outputs;
  stats: Stats;
  /** The request or job that is running, or else the page or the process. */
  scope(): Scope;
  /** A held record waits in its scope for an error. */
  submit(draft: Draft, scope: Scope, isHeld: boolean, type?: RecordType): void;
}

const MAX_HELD_RECORDS = 50;

/** `isSilent` says whether the logger of a name has the level `silent` at this moment. */
export function createPipeline(
  options: LoggerOptions,
  platform: Platform,
  isSilent: (loggerName: string) => boolean,
): Pipeline {
  const { processors, transports } = options;
  const { failureContext } = platform;
  const shared = registry();
  const stats: Stats = { logged: 0, delivered: 0, queued: 0, dropped: {} };
  const encoder = createEncoder(options, platform.encoding);
  const buildLine = createLineBuilder(options, encoder);
  let isScreeningReport = false;

  const defaults = () => platform.transports({ options, stats, report });
  const outputs = createOutputs(
    typeof transports === 'function' ? transports(defaults()) : (transports ?? defaults()),
    stats,
  );

  const scope = (): Scope => shared.scopes?.getStore() ?? platform.baseScope();

  function addFailureContext(draft: Draft): void {
    if (failureContext && RANK[draft.severity] >= RANK.warn)
      draft.context = merge(failureContext, draft.context);
  }

  function report({ code, severity, message }: RecordType, data: Fields): void {
    const { correlationId, context } = platform.baseScope();
    let draft: Draft = { code, severity, message, logger: 'emlog', correlationId, data, context };
    addFailureContext(draft);
    if (processors?.length) {
      isScreeningReport = true;
      draft = attempt(() => screenReport(draft, processors)) ?? { ...draft, context: undefined };
      isScreeningReport = false;
    }
    outputs.write(buildLine(draft), severity);
  }

  function hold(line: string, severity: Severity, loggerName: string, within: Scope): void {
    within.held ??= [];
    within.held.push({
      line,
      severity,
      deliver() {
        // The level may have changed while the record waited.
        if (!isSilent(loggerName)) outputs.write(line, severity);
      },
    });
    if (within.held.length > MAX_HELD_RECORDS) within.held.shift();
  }

  function submit(given: Draft, from: Scope, isHeld: boolean, type?: RecordType): void {
    // What a processor logs about a report could be dropped in turn, and so cause reports without end.
    if (isScreeningReport) return countDrop(stats, 'report');
    // A held record may never be written, so its error does not count as logged.
    if (!isHeld && isObject(given.exception)) shared.loggedErrors?.add(given.exception);
    addFailureContext(given);
    const draft = processors?.length ? runProcessors(given, processors) : given;
    if (!draft) return;
    const { severity } = draft;
    if (!type) takeErrorFromData(draft);
    if (!draft.code) placeFreeMessage(draft, options.strict);
    const line = buildLine(draft, type, from.time);

    if (isHeld) return hold(line, severity, given.logger, from);
    if (severity === 'error') {
      from.onError?.(given.exception);
      releaseHeld(from);
    }
    from.onWrite?.(line);
    outputs.write(line, severity);
  }

  return { encoder, outputs, stats, scope, submit };
}

/** The format wants a code at `info` and up, and allows no data below that. */
function placeFreeMessage(draft: Draft, isStrict?: boolean): void {
  if (RANK[draft.severity] >= RANK.info) {
    draft.code = FREE_MESSAGE_CODE;
    if (isStrict) draft.context = merge(draft.context, { uncoded: true });
  } else if (draft.data) {
    // An HTTP client's result is known only as a whole.
    const { data } = draft;
    draft.context = merge(draft.context, attempt(() => isHttpResult(data)) ? { response: data } : data);
  }
}
