// What every logger of one `createLogger` call shares: draft → processors → line → transports.
import type { RecordType } from '../catalog/define.js';
import { FREE_MESSAGE_CODE } from '../catalog/logger-types.js';
import { createEncoder, type Encoder } from '../encode/values.js';
import { isObject, merge } from '../guards/safe-access.js';
import { rankOf, type Draft, type Fields } from '../record/record.js';
import { registry, type Scope } from '../record/scope.js';
import type { Stats } from '../record/stats.js';
import { createLineBuilder } from './envelope.js';
import type { LoggerOptions } from './options.js';
import { createOutputs, type Outputs } from './outputs.js';
import type { Platform } from './platform.js';
import { runProcessors } from './processors.js';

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
const INFO = 2;

export function createPipeline(options: LoggerOptions, platform: Platform): Pipeline {
  const { processors, transports } = options;
  const shared = registry();
  const stats: Stats = { logged: 0, delivered: 0, queued: 0, dropped: {} };
  const encoder = createEncoder(options);
  const buildLine = createLineBuilder(options, encoder);

  const defaults = () => platform.transports({ options, stats, report });
  const outputs = createOutputs(
    typeof transports === 'function' ? transports(defaults()) : (transports ?? defaults()),
    stats,
  );

  const scope = (): Scope => shared.scopes?.getStore() ?? platform.baseScope();

  function report(type: RecordType, data: Fields): void {
    const { correlationId, context } = platform.baseScope();
    outputs.write(buildLine({ ...type, logger: 'emlog', correlationId, data, context }), type.severity);
  }

  function submit(given: Draft, from: Scope, isHeld: boolean, type?: RecordType): void {
    // A held record may never be written, so its error is still news.
    if (!isHeld && isObject(given.exception)) shared.loggedErrors?.add(given.exception);
    const draft = processors?.length ? runProcessors(given, processors) : given;
    if (!draft) return;
    const { severity } = draft;
    if (!draft.code) placeFreeMessage(draft, options.strict);
    const line = buildLine(draft, type);

    if (isHeld) {
      const held = (from.held ??= []);
      if (held.push({ line, severity, deliver: outputs.write }) > MAX_HELD_RECORDS) held.shift();
      return;
    }
    if (severity === 'error') from.held?.splice(0).forEach((held) => held.deliver(held.line, held.severity));
    outputs.write(line, severity);
  }

  return { encoder, outputs, stats, scope, submit };
}

/** The format wants a code at `info` and up, and allows no data below that. */
function placeFreeMessage(draft: Draft, isStrict?: boolean): void {
  if (rankOf(draft.severity) >= INFO) {
    draft.code = FREE_MESSAGE_CODE;
    if (isStrict) draft.context = merge(draft.context, { uncoded: true });
  } else if (draft.data) {
    draft.context = merge(draft.context, draft.data);
  }
}
