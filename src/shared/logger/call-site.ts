import type { Processor } from './options.js';

/** `file:line:column` at the end of a frame, in the stack format of any engine. */
const LOCATION = /(?:\(|@|at (?:async )?)([^()@]*(?:\/@[^()@]*)*:\d+:\d+)\)?$/;

/** This processor, `runProcessors`, `submit`, `log` and the logger's method. */
const OWN_FRAMES = 5;

/**
 * A processor that adds `context.callSite`, the place of the log call. It takes a stack for every record,
 * which costs several times the rest of the call. `skip` passes over the frames of your own wrappers.
 */
export function callSite({ skip = 0 }: { skip?: number } = {}): Processor {
  return (record) => {
    const locations = (new Error().stack ?? '')
      .split('\n')
      .flatMap((frame) => LOCATION.exec(frame)?.[1] ?? []);
    // `fatal` logs through `error`.
    const depth = OWN_FRAMES + skip + (record.context?.fatal ? 1 : 0);
    record.context = { ...record.context, callSite: locations[depth] };
  };
}
