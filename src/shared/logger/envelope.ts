// The record builder: a draft goes in, and one emLog 1.0 line within the size limit comes out.
import type { RecordType } from '../catalog/define.js';
import { canSqueeze, squeeze, type Limits } from '../encode/limits.js';
import { byteLength, MAX_BYTES_PER_CHARACTER, quoteWithin } from '../encode/text.js';
import type { Encoder } from '../encode/encoder.js';
import { flatten } from '../record/flatten.js';
import { newRecordId } from '../record/ids.js';
import type { Draft, Fields } from '../record/record.js';
import { cacheLastCall } from './cache-last-call.js';
import type { LoggerOptions } from './options.js';

/** Makes a draft's line. `type` is left out for a free message, and `time` for a record of the present. */
export type BuildLine = (draft: Draft, type?: RecordType, time?: number) => string;

/** The parts of a line whose size depends on what was logged. The heading is the code, message and severity. */
const PARTS = ['heading', 'data', 'context', 'exception'] as const;
type Part = (typeof PARTS)[number];
type PartTexts = Record<Part, string>;
type EncodePart = (draft: Draft, within: Limits, type?: RecordType) => string;

const MAX_NAME_LENGTH = 256;

/** Makes the function that turns drafts into lines, for one `createLogger` call. */
export function createLineBuilder(
  { index, team, appName, appVersion }: LoggerOptions,
  encoder: Encoder,
): BuildLine {
  const { limits } = encoder;

  const textField = (key: string, value: string | undefined, maxLength = MAX_NAME_LENGTH): string =>
    value === undefined ? '' : `,"${key}":${encoder.text(value, maxLength)}`;

  const encodeHeading = (code?: string, message?: string, severity?: string, within = limits): string =>
    `${code ? `,"code":"${code}"` : ''}${textField('message', message, within.stringLength)},"severity":"${severity}"`;

  function encodeContext(context: Fields, within = limits, pii?: readonly string[]): string {
    const json = encoder.context(context, within, pii);
    return json === '{}' ? '' : `,"context":${json}`;
  }

  // What seldom changes from one record to the next is encoded once.
  const opening = `{"emLog":"1.0"${nameField('index', index)},"time":"`;
  const upToSecond = cacheLastCall(
    (second: number) => opening + new Date(second * 1000).toISOString().slice(0, -'000Z'.length),
  );
  const timeAt = cacheLastCall((now: number) => {
    const second = Math.floor(now / 1000);
    return `${upToSecond(second)}${String(Math.floor(now - second * 1000)).padStart(3, '0')}Z"`;
  });
  const app = flatten(
    nameField('team', team) + nameField('appName', appName) + nameField('appVersion', appVersion),
  );
  const originOf = cacheLastCall(
    (logger: string) => `${nameField('logger', logger)}${app},"correlationId":"`,
  );
  const originAndIdsOf = cacheLastCall(
    (logger: string, correlationId: string, instanceId?: string, userId?: string) =>
      `${originOf(logger)}${correlationId}"${textField('instanceId', instanceId)}${textField('userId', userId)}`,
  );
  const dataLabel = cacheLastCall((code: string) => `,"${code}":`);
  const cachedContext = cacheLastCall(encodeContext);
  const headingCaches = new WeakMap<RecordType, typeof encodeHeading>();

  /** Records of one type nearly always share a heading, so each type has a cache of its own. */
  function headingCacheOf(type: RecordType): typeof encodeHeading {
    let cache = headingCaches.get(type);
    if (!cache) {
      cache = cacheLastCall(encodeHeading);
      headingCaches.set(type, cache);
    }
    return cache;
  }

  const encodePart: Record<Part, EncodePart> = {
    heading: ({ code, message, severity }, within, type) =>
      (type ? headingCacheOf(type) : encodeHeading)(code, message, severity, within),
    data: ({ code, data }, within, type) =>
      code && data !== undefined ? dataLabel(code) + encoder.data(data, within, type?.pii) : '',
    context: ({ context }, within, type) => (context ? cachedContext(context, within, type?.pii) : ''),
    exception: (draft, within) =>
      draft.exception === undefined ? '' : `,"exception":${encoder.exception(draft, within)}`,
  };

  function assemble(
    { logger, correlationId, instanceId, userId }: Draft,
    texts: PartTexts,
    now: number,
  ): string {
    // V8 copies the result of `+` when it is short, and only links the two halves when it is long. Adding
    // from left to right keeps every result long.
    return (
      timeAt(now) +
      texts.heading +
      originAndIdsOf(logger, correlationId, instanceId, userId) +
      texts.data +
      texts.context +
      texts.exception +
      ',"id":"' +
      newRecordId(now) +
      '"}'
    );
  }

  const fits = (line: string): boolean =>
    line.length * MAX_BYTES_PER_CHARACTER <= limits.recordBytes || byteLength(line) <= limits.recordBytes;

  /** Encodes the largest part again under tighter limits, until the line fits or nothing is left to cut. */
  function shrink(draft: Draft, texts: PartTexts, now: number, type?: RecordType): string {
    const parts = PARTS.map((name) => ({ name, within: limits, bytes: byteLength(texts[name]) }));
    for (;;) {
      const [largest] = parts
        .filter(({ within, bytes }) => bytes > 0 && canSqueeze(within))
        .sort((one, other) => other.bytes - one.bytes);
      if (!largest) return assemble(draft, texts, now);

      largest.within = squeeze(largest.within);
      texts[largest.name] = encodePart[largest.name](draft, largest.within, type);
      largest.bytes = byteLength(texts[largest.name]);
      const line = assemble(draft, texts, now);
      if (fits(line)) return line;
    }
  }

  return (draft, type, now = Date.now()) => {
    const texts: PartTexts = {
      // The exception comes first, because encoding it may mask a part of the message.
      exception: encodePart.exception(draft, limits),
      heading: encodePart.heading(draft, limits, type),
      data: encodePart.data(draft, limits, type),
      context: encodePart.context(draft, limits, type),
    };
    const line = assemble(draft, texts, now);
    return fits(line) ? line : shrink(draft, texts, now, type);
  };
}

/** The app's own names are never redacted, since records are found by them. */
const nameField = (key: string, name?: string): string =>
  name ? `,"${key}":${quoteWithin(name, MAX_NAME_LENGTH)}` : '';
