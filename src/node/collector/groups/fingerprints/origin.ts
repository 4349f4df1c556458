// Finds the frame that a fault is filed under: the topmost one that is the app's own.
import type { LogRecord } from '../../../../shared/record/record.js';
import { parseStack } from '../../../../shared/record/stack.js';
import type { OriginalPosition, StackFrame } from '../../../../shared/wire/read-api.js';
import { TEXT_CHARACTERS, unminified } from './templates.js';

type Exception = NonNullable<LogRecord['exception']>;

const STACK_LINES = 30;

const LIBRARY_FILE = /^(?:node:|self-hosted|[a-z-]+-extension:)|node_modules/;
/** emlog outside `node_modules`: from a CDN, as a file of its own, or linked. It wraps `fetch`, timers and more. */
const OUR_FILE =
  /\/emlog(?:@|\/dist\/|[-.][\w.-]{0,30}js$)|dist\/(?:esm|cjs)\/(?:browser\/)?chunks\/instrument-|browser\/instrument\//;
const BUILT_IN_ERROR = /^(?:Type|Range|Syntax|Reference|URI|Internal)Error$/;
/** Our wrapper of timers keeps this name through any minifier. */
const OUR_FUNCTION = 'emlogTimer';
const TOP_LEVEL = /^(?:global|module|eval) code$/;
/** V8 and Firefox name an anonymous function after the code around it, as in `window.onload`. Safari does not. */
const GUESSED_NAME = /(?:^|\.)[a-z][\w$]{3,}\.|\.on[a-z]+$/;
const ERROR_CLASS = /^[A-Z]\w*(?:Error|Exception)$/;
const CONSTRUCTOR_CODE = /^\s*(?:super\(|constructor\(|(?:export )?(?:default )?class )/;
const MAKES_AN_ERROR = /\bthrow\b|Error\b|\breject\b/;
const CONTINUATION = /^\s*\??\.\w/;
const SCRIPT = /\.(?:[cm]?[jt]sx?|vue|svelte)$/;
/** A script's name up to its hash. A name of 8 characters, or one that has a digit, may be all hash. */
const FILE_STEM = /^(?![\w-]{8}\.\w+$)([A-Za-z_]+)[-.]/;
/** Frameworks give many files the same name, and tell them apart by folder. */
const COMMON_NAME = /^\+?(?:index|page|layout|route|server)\./;

const isForeign = (file: string): boolean => LIBRARY_FILE.test(file) || OUR_FILE.test(file);

/** The only part of a stack that is read, so that a huge one costs no more than any other. */
export const topOfStack = (stack = ''): string =>
  stack
    .split('\n', STACK_LINES)
    .filter((line) => line.length <= TEXT_CHARACTERS)
    .join('\n');

/** Firefox puts the enclosing functions before a name, and V8 the receiver's type before it and an alias after. */
function ownName({ function: given = '', file }: StackFrame): string {
  const name = given.split(' [as ')[0]!;
  if (TOP_LEVEL.test(name) || (/^https?:/.test(file) && GUESSED_NAME.test(name))) return '';
  return name.split(/[^\w$]/).pop()!;
}

/** The app's topmost frame in a stack that has no source map. */
export function rawOrigin({ name = '', stack }: Exception): StackFrame | undefined {
  const top = topOfStack(stack);
  const frames = parseStack(top);
  // Unlike V8, Firefox and Safari begin the stack of an app's own class of error with its constructor.
  const isOwnClass = name !== 'Error' && !BUILT_IN_ERROR.test(name) && !top.includes('\n    at ');
  if (isOwnClass && frames.length > 1 && !unminified(ownName(frames[0]!))) frames.shift();
  return frames.find(
    (frame) => !isForeign(frame.file) && ownName(frame) !== OUR_FUNCTION && !ERROR_CLASS.test(ownName(frame)),
  );
}

export const fileNameOf = (location: string): string => location.split(/[?#]/)[0]!.split(/[/\\]/).pop()!;

/** A frame's file and function, as far as a minifier and a bundler leave them alone. */
export function rawPlace(frame: StackFrame): string[] {
  const fileName = fileNameOf(frame.file);
  const stem = SCRIPT.test(fileName) ? FILE_STEM.exec(fileName)?.[1] : '';
  return [stem ?? '', unminified(ownName(frame))];
}

/** Where a source map places a fault. */
export interface MappedOrigin {
  file: string;
  line: number;
  /** The file's name, which unlike its path is the same wherever it was built. */
  fileName: string;
  /** The lines of the statement. Empty if the map holds no sources. */
  code: string[];
  /** Whether nothing but the engine can have made the error, provided that it is of a built-in class. */
  isThrownByEngine: boolean;
}

/** Engines point at different links of a chain of calls, so this takes all of the chain's lines. */
function codeAt({ line, source }: OriginalPosition): string[] {
  if (!source) return [];
  const { lines, firstLine } = source;
  let start = line - firstLine;
  let end = start + 1;
  while (start > 0 && CONTINUATION.test(lines[start] ?? '')) start--;
  while (CONTINUATION.test(lines[end] ?? '')) end++;
  return lines.slice(start, end);
}

export function mappedOrigin(frames: StackFrame[]): MappedOrigin | undefined {
  for (const [depth, { file, original }] of frames.entries()) {
    if (original ? original.isLibrary || isForeign(`/${original.file}`) : isForeign(file)) continue;
    if (!original) return undefined;
    const code = codeAt(original);
    if (CONSTRUCTOR_CODE.test(code[0] ?? '')) continue;
    const path = original.file.split(/[/\\]/);
    return {
      file: original.file,
      line: original.line,
      fileName: path.slice(COMMON_NAME.test(path.at(-1)!) ? -2 : -1).join('/'),
      code,
      isThrownByEngine: depth === 0 && code.length > 0 && !MAKES_AN_ERROR.test(code.join('\n')),
    };
  }
  return undefined;
}

export const isBuiltInError = (name: string): boolean => BUILT_IN_ERROR.test(name);
