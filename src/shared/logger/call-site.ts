import { parseStack } from '../record/stack.js';
import type { Processor } from './options.js';

/** This processor, `runProcessors`, `submit`, `log` and the logger's method. */
const OWN_FRAMES = 5;

/**
 * A processor that adds `context.callSite`, the place of the log call. It takes a stack for every record,
 * which costs several times the rest of the call. `skip` passes over the frames of your own wrappers.
 */
export function callSite({ skip = 0 }: { skip?: number } = {}): Processor {
  return (record) => {
    // Under Next, Node's `AsyncLocalStorage` stands between the caller and the logger.
    const frames = parseStack(new Error().stack ?? '').filter(({ file }) => !/^node:.*async_/.test(file));
    // `fatal` logs through `error`.
    const depth = OWN_FRAMES + skip + (record.context?.fatal ? 1 : 0);
    const caller = frames[depth];
    const place = caller && `${caller.file}:${caller.line}:${caller.column}`;
    record.context = { ...record.context, callSite: place };
  };
}
