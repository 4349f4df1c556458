// The record builder: a draft goes in, and one emLog 1.0 line within the size limit comes out.
import type { RecordType } from '../catalog/define.js';
import { squeeze, type Limits } from '../encode/limits.js';
import { byteLength, MAX_BYTES_PER_CHARACTER, quoteWithin } from '../encode/text.js';
import type { Encoder } from '../encode/values.js';
import { flatten } from '../record/flatten.js';
import { newRecordId } from '../record/ids.js';
import type { Draft, Fields } from '../record/record.js';
import type { LoggerOptions } from './options.js';

/** A free message has no type. */
export type BuildLine = (draft: Draft, type?: RecordType) => string;

/** A stretch of the line whose size is up to the caller. */
type Part = (draft: Draft, within: Limits, type?: RecordType) => string;

const MAX_NAME_LENGTH = 256;

export function createLineBuilder(
  { index, team, appName, appVersion }: LoggerOptions,
  encoder: Encoder,
): BuildLine {
  const { limits } = encoder;

  const textField = (key: string, value: string | undefined, maxLength = MAX_NAME_LENGTH): string =>
    value === undefined ? '' : `,"${key}":${encoder.text(value, maxLength)}`;

  const encodeHeading = (code?: string, message?: string, severity?: string, within = limits): string =>
    `${code ? `,"code":"${code}"` : ''}${textField('message', message, within.stringLength)},"severity":"${severity}"`;

  function encodeContext(context?: Fields, within = limits, pii?: readonly string[]): string {
    const json = context ? encoder.context(context, within, pii) : '{}';
    return json === '{}' ? '' : `,"context":${json}`;
  }

  // What seldom changes from one record to the next is encoded once.
  const opening = `{"emLog":"1.0"${nameField('index', index)},"time":"`;
  const timeAt = rememberLast((now: number) => `${opening}${new Date(now).toISOString()}"`);
  const app = flatten(
    nameField('team', team) + nameField('appName', appName) + nameField('appVersion', appVersion),
  );
  const originOf = rememberLast((logger: string) => `${nameField('logger', logger)}${app},"correlationId":"`);
  const idsOf = rememberLast(
    (correlationId: string, instanceId?: string, userId?: string) =>
      `${correlationId}"${textField('instanceId', instanceId)}${textField('userId', userId)}`,
  );
  const dataLabel = rememberLast((code: string) => `,"${code}":`);
  const usualContext = rememberLast(encodeContext);
  const usualHeadings = new WeakMap<RecordType, typeof encodeHeading>();

  const heading: Part = ({ code, message, severity }, within, type) => {
    let encode = type ? usualHeadings.get(type) : encodeHeading;
    if (!encode) usualHeadings.set(type!, (encode = rememberLast(encodeHeading)));
    return encode(code, message, severity, within);
  };
  const data: Part = ({ code, data }, within, type) =>
    code && data !== undefined ? dataLabel(code) + encoder.data(data, within, type?.pii) : '';
  const context: Part = (draft, within, type) => usualContext(draft.context, within, type?.pii);
  const exception: Part = (draft, within) =>
    draft.exception === undefined ? '' : `,"exception":${encoder.exception(draft.exception, within)}`;

  function assemble({ logger, correlationId, instanceId, userId }: Draft, texts: string[]): string {
    const now = Date.now();
    // From left to right, so that each `+` links two strings and none copies a short one.
    return (
      timeAt(now) +
      texts[0] +
      originOf(logger) +
      idsOf(correlationId, instanceId, userId) +
      texts[1] +
      texts[2] +
      texts[3] +
      ',"id":"' +
      newRecordId(now) +
      '"}'
    );
  }

  const fits = (line: string): boolean =>
    line.length * MAX_BYTES_PER_CHARACTER <= limits.recordBytes || byteLength(line) <= limits.recordBytes;

  /** Encodes the largest part again under tighter limits, until the line fits or nothing is left to cut. */
  function shrink(draft: Draft, texts: string[], type?: RecordType): string {
    const within = texts.map(() => limits);
    for (;;) {
      const sizes = texts.map((text, at) => within[at]!.items && byteLength(text));
      const at = sizes.indexOf(Math.max(...sizes));
      texts[at] = [heading, data, context, exception][at]!(draft, (within[at] = squeeze(within[at]!)), type);
      const line = assemble(draft, texts);
      if (!sizes[at] || fits(line)) return line;
    }
  }

  return (draft, type) => {
    const texts = [
      heading(draft, limits, type),
      data(draft, limits, type),
      context(draft, limits, type),
      exception(draft, limits),
    ];
    const line = assemble(draft, texts);
    return fits(line) ? line : shrink(draft, texts, type);
  };
}

/** The app's own names are never redacted, since records are found by them. */
const nameField = (key: string, name?: string): string =>
  name ? `,"${key}":${quoteWithin(name, MAX_NAME_LENGTH)}` : '';

/** For functions of up to four arguments, which are mostly called with the same ones as the time before. */
function rememberLast<A, B, C, D>(
  encode: (a: A, b: B, c: C, d: D) => string,
): (a: A, b?: B, c?: C, d?: D) => string {
  let last: [a?: A, b?: B, c?: C, d?: D] = [];
  let text = '';
  let uses = 0;
  return (a, b, c, d) => {
    if (a !== last[0] || b !== last[1] || c !== last[2] || d !== last[3]) {
      text = encode(a, b!, c!, d!);
      last = [a, b, c, d];
      uses = 0;
    } else if (!uses++) text = flatten(text);
    return text;
  };
}
