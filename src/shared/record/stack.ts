// Reads the stacks of V8, SpiderMonkey and JavaScriptCore. Anyone may post a stack to a collector, so every
// step here takes linear time on any text.

/** One call in a stack. Lines and columns count from 1. */
export interface Frame {
  function?: string;
  file: string;
  line: number;
  column: number;
}

/** A line that ends in a position, cut at the first mark that may part a function from its file. */
interface RawFrame extends Frame {
  /** V8 writes `at name (file:1:2)`. SpiderMonkey and JavaScriptCore write `name@file:1:2`. */
  syntax: 'v8' | 'at-sign';
}

const NAME_SEPARATORS = { v8: ' (', 'at-sign': '@' };
const POSITION = /:(\d+):(\d+)\)?$/;
const V8_PREFIX_AND_REST = /^(\s*at )?(.+)$/;
const V8_FRAME_START = /^\s+at /;
const URL_START = /^[\w+.-]+:\/\//;
/** V8 places code that was run by `eval` as `eval at name (file:1:2), <anonymous>:3:4`. The calls may nest. */
const EVAL_CALLERS = /^(?:eval at .*? \()+/;
const EVAL_CALLER_POSITION = /:(\d+):(\d+)\)+, /;

/** The frames that have a line and a column, innermost first. Only the first `mostLines` lines are read. */
export function parseStack(stack: string, mostLines?: number): Frame[] {
  const v8Frames: Frame[] = [];
  const otherFrames: Frame[] = [];
  for (const text of stack.split(/\r?\n/, mostLines)) {
    const raw = cutFrame(text);
    if (raw?.syntax === 'v8') v8Frames.push(v8Frame(raw, text.endsWith(')')));
    else if (raw) otherFrames.push(...atSignFrame(raw));
  }
  // V8 starts with the message, which may itself end in a position.
  return v8Frames.length ? v8Frames : otherFrames;
}

/** The first step of `parseStack`, for one line. It is wrong about a file whose name holds the separator. */
function cutFrame(text: string): RawFrame | undefined {
  const position = POSITION.exec(text);
  if (!position) return undefined;
  const [, v8Prefix, rest] = V8_PREFIX_AND_REST.exec(text.slice(0, position.index)) ?? [];
  if (!rest) return undefined;

  const syntax = v8Prefix ? 'v8' : 'at-sign';
  const separator = NAME_SEPARATORS[syntax];
  const nameEnd = rest.indexOf(separator);
  const fileStart = nameEnd + separator.length;
  const hasName = nameEnd >= 0 && fileStart < rest.length;
  return {
    syntax,
    function: hasName ? rest.slice(0, nameEnd) : undefined,
    file: hasName ? rest.slice(fileStart) : rest,
    line: Number(position[1]),
    column: Number(position[2]),
  };
}

/** Undoes a cut that fell inside the file's name. */
const uncut = ({ syntax, function: name, file }: RawFrame): string =>
  name === undefined ? file : name + NAME_SEPARATORS[syntax] + file;

const withoutAsync = (text: string): string => text.replace(/^async /, '');

/** V8 puts the file in brackets only after a name. Any other bracket is the file's, as in `Program Files (x86)`. */
function v8Frame(raw: RawFrame, endsInBracket: boolean): Frame {
  const { function: name, file, line, column } = raw;
  if (!name || !endsInBracket) return { file: withoutAsync(uncut(raw)), line, column };
  return { function: withoutAsync(name), ...(evalCallerOf(file) ?? { file, line, column }) };
}

/** Code that was run by `eval` has no file, so the place of the outermost `eval` call stands for it. */
function evalCallerOf(file: string): Frame | undefined {
  if (!file.startsWith('eval at ')) return undefined;
  const caller = file.replace(EVAL_CALLERS, '');
  const position = EVAL_CALLER_POSITION.exec(caller);
  if (!position) return undefined;
  return { file: caller.slice(0, position.index), line: Number(position[1]), column: Number(position[2]) };
}

/** JavaScriptCore may give the URL alone, and a URL may hold an `@`. A line of words is a message, not a frame. */
function atSignFrame(raw: RawFrame): Frame[] {
  const { function: name, file, line, column } = raw;
  if (name !== undefined && !URL_START.test(name))
    return [{ function: name || undefined, file, line, column }];
  const url = uncut(raw);
  return /\s/.test(url) ? [] : [{ file: url, line, column }];
}

/** The text of every frame, with or without a position. V8's heading, which repeats `message`, is left out. */
export function frameLines(stack: string, message = ''): string[] {
  // A message may quote another stack.
  const messageAt = message ? stack.indexOf(`: ${message}\n`) : -1;
  const lines = stack.slice(messageAt < 0 ? 0 : messageAt + ': '.length + message.length).split('\n');
  const firstFrame = lines.findIndex((line) => V8_FRAME_START.test(line));
  const frames =
    firstFrame < 0 ? lines.filter((line) => !message || !line.endsWith(message)) : lines.slice(firstFrame);
  return frames.map((frame) => frame.trim()).filter(Boolean);
}
