// The record builder: a draft goes in, and one emLog 1.0 line within the size limit comes out.
import { squeeze, type Limits } from './encode/limits.js';
import { byteLength, cut, flat, quote } from './encode/text.js';
import type { Encoder } from './encode/values.js';
import { newRecordId } from './ids.js';
import type { LoggerOptions } from './options.js';
import type { Draft, Fields } from './record.js';

/** `pii` lists the paths that the record's type masks. */
export type BuildLine = (draft: Draft, pii?: readonly string[]) => string;

/** The parts of a line whose size is up to the caller. */
const MESSAGE = 0;
const DATA = 1;
const CONTEXT = 2;
const EXCEPTION = 3;

const MAX_NAME_LENGTH = 256;
const MAX_BYTES_PER_CHARACTER = 3;

export function createLineBuilder(options: LoggerOptions, encoder: Encoder): BuildLine {
  const { limits } = encoder;
  const { index, team, appName, appVersion } = options;

  // What seldom changes from one record to the next is encoded once.
  const opening = `{"emLog":"1.0"${nameField('index', index)},"time":"`;
  const app = nameField('team', team) + nameField('appName', appName) + nameField('appVersion', appVersion);
  const timeAt = rememberLast((now: number) => flat(opening, new Date(now).toISOString(), '"'));
  const originFields = rememberLast(
    (logger: string, correlationId: string, instanceId?: string, userId?: string) =>
      flat(
        '"',
        nameField('logger', logger),
        app,
        `,"correlationId":"${correlationId}"`,
        idField('instanceId', instanceId),
        idField('userId', userId),
      ),
  );
  const contextField = rememberLast((context?: Fields) => encodeContext(context, limits));

  function nameField(key: string, value: string | undefined): string {
    if (value === undefined) return '';
    return `,"${key}":${quote(value.length > MAX_NAME_LENGTH ? cut(value, MAX_NAME_LENGTH) : value)}`;
  }

  function idField(key: string, value: string | undefined): string {
    return value === undefined ? '' : `,"${key}":${encoder.text(value, MAX_NAME_LENGTH)}`;
  }

  function encodeContext(context: Fields | undefined, within: Limits, pii?: readonly string[]): string {
    const json = context ? encoder.context(context, within, pii) : '{}';
    return json === '{}' ? '' : flat(',"context":', json);
  }

  function encodePart(part: number, draft: Draft, within: Limits, pii?: readonly string[]): string {
    const { message, code, data, context, exception } = draft;
    switch (part) {
      case MESSAGE:
        return message === undefined ? '' : `,"message":${encoder.text(message, within.stringLength)}`;
      case DATA:
        return code && data !== undefined ? `,"${code}":${encoder.data(data, within, pii)}` : '';
      case CONTEXT:
        return within === limits && !pii ? contextField(context) : encodeContext(context, within, pii);
      default:
        return exception === undefined ? '' : `,"exception":${encoder.exception(exception, within)}`;
    }
  }

  function assemble(draft: Draft, parts: string[]): string {
    const now = Date.now();
    const { code, severity, logger, correlationId, instanceId, userId } = draft;
    // From left to right, so that each `+` links two strings and none copies a short one.
    const head = code ? timeAt(now) + ',"code":"' + code + '"' : timeAt(now);
    return (
      head +
      parts[MESSAGE] +
      ',"severity":"' +
      severity +
      originFields(logger, correlationId, instanceId, userId) +
      parts[DATA] +
      parts[CONTEXT] +
      parts[EXCEPTION] +
      ',"id":"' +
      newRecordId(now) +
      '"}'
    );
  }

  const fits = (line: string): boolean =>
    line.length * MAX_BYTES_PER_CHARACTER <= limits.recordBytes || byteLength(line) <= limits.recordBytes;

  /** Encodes the largest part again under tighter limits, until the line fits or nothing is left to cut. */
  function shrink(draft: Draft, parts: string[], pii?: readonly string[]): string {
    const partLimits = parts.map(() => limits);
    for (;;) {
      const sizes = parts.map((text, part) => (partLimits[part]!.items ? byteLength(text) : 0));
      const largest = sizes.indexOf(Math.max(...sizes));
      parts[largest] = encodePart(largest, draft, (partLimits[largest] = squeeze(partLimits[largest]!)), pii);
      const line = assemble(draft, parts);
      if (!sizes[largest] || fits(line)) return line;
    }
  }

  return (draft, pii) => {
    const parts = [
      encodePart(MESSAGE, draft, limits),
      encodePart(DATA, draft, limits, pii),
      encodePart(CONTEXT, draft, limits, pii),
      encodePart(EXCEPTION, draft, limits),
    ];
    const line = assemble(draft, parts);
    return fits(line) ? line : shrink(draft, parts, pii);
  };
}

/** For functions of up to four arguments, which are mostly called with the same ones as the time before. */
function rememberLast<A, B, C, D>(
  encode: (a: A, b: B, c: C, d: D) => string,
): (a: A, b?: B, c?: C, d?: D) => string {
  let last: [text: string, a?: A, b?: B, c?: C, d?: D] = [''];
  return (a, b, c, d) => {
    if (a !== last[1] || b !== last[2] || c !== last[3] || d !== last[4])
      last = [encode(a, b!, c!, d!), a, b, c, d];
    return last[0];
  };
}
