// Turns the parts of a record into redacted JSON text, each in a pass of its own.
import { attempt } from '../guards/diagnostics.js';
import { isError, merge, read } from '../guards/safe-access.js';
import type { Fields } from '../record/record.js';
import { resolveLimits, type Limits } from './limits.js';
import { passStarter } from './pass.js';
import type { PlatformEncoding } from './platform.js';
import { createRedaction, type RedactOptions } from './redaction.js';
import { maskQuoted } from './secrets/quoted.js';
import { createSerializers, type SerializersOption } from './serializers.js';
import { createWriter } from './values.js';

/** How values become text. */
export interface EncodingOptions {
  /** Adds to the built-in redaction, by options or by a list of keys and paths. `false` turns it off. */
  redact?: RedactOptions | readonly string[] | boolean;
  limits?: Partial<Limits>;
  /** Summaries by key, or as pairs of a key or a class and its summary. */
  serializers?: SerializersOption;
}

/** Something thrown, and what the log call knows of it. */
export interface Thrown {
  exception?: unknown;
  /** The key of the data that it was taken from. The app's rules for that key apply to it. */
  errorKey?: string;
  /** The record's message. The encoder masks the error's secrets in it, since it often quotes the error's. */
  message?: string;
}

/** Each method returns JSON text, and none throws. */
export interface Encoder {
  limits: Limits;
  text(text: string, maxLength: number): string;
  /** Always an object. `masked` lists further paths to redact. */
  data(data: unknown, limits: Limits, masked?: readonly string[]): string;
  /** An object whose values are all strings. */
  context(context: Fields, limits: Limits, masked?: readonly string[]): string;
  exception(thrown: Thrown, limits: Limits): string;
  /** Any value as plain, redacted text. This one is not JSON. */
  toText(value: unknown, maxLength: number): string;
}

/** Makes the encoder of one `createLogger` call. */
export function createEncoder(options: EncodingOptions, platform?: PlatformEncoding): Encoder {
  const limits = resolveLimits(options.limits);
  const redaction = createRedaction(options.redact);
  const startPass = passStarter(redaction.options?.paths ?? [], limits.items);
  const writer = createWriter(limits, redaction, createSerializers(options.serializers));
  const { withheld, encodeText, encodeData, keyFor, toText, appendFields, appendError } = writer;
  const hasOwnRules = options.redact || options.serializers;
  platform?.(writer, redaction);

  /** `from` is the length of `withheld` before `json` was made. A getter may log, so earlier ones are another part's. */
  const withoutQuoted = (from: number, json: string): string =>
    withheld.length === from ? json : maskQuoted(json, withheld.splice(from), redaction.mask);

  const textWithout = (secrets: string[], text: string): string =>
    secrets.length ? (JSON.parse(maskQuoted(JSON.stringify(text), secrets, redaction.mask)) as string) : text;

  function encodeException({ exception, errorKey }: Thrown, within: Limits): string {
    const pass = startPass(within, undefined, exception);
    if (!errorKey) return appendError('', exception, pass, 0, '$');
    const path = `$.${errorKey}$`;
    const { secrecy, serializer = (error) => error } = keyFor(errorKey);
    const isMasked = secrecy || pass.maskedPaths?.test(path);
    const view = isMasked ? redaction.mask(exception, errorKey) : attempt(() => serializer(exception));
    return appendError('', asError(view, exception as Error), pass, 0, path);
  }

  return {
    limits,
    text: encodeText,
    toText(value, stringLength) {
      const from = withheld.length;
      const text = toText(value, startPass({ ...limits, stringLength }), '$');
      return textWithout(withheld.splice(from), text);
    },
    data: (data, within, pii) => withoutQuoted(withheld.length, encodeData(data, startPass(within, pii))),
    context(context, within, pii) {
      const pass = startPass(within, pii);
      pass.writesStrings = true;
      return withoutQuoted(withheld.length, appendFields('', context, pass, 0, '$', '{'));
    },
    exception(thrown, within) {
      const from = withheld.length;
      const json = encodeException(thrown, within);
      // A call with no message of its own takes the error's, so the app's rules for the error apply to that copy.
      if (hasOwnRules && thrown.message && thrown.message === read(thrown.exception as Error, 'message'))
        thrown.message = (JSON.parse(json) as Error).message;
      thrown.message &&= textWithout(withheld.slice(from), thrown.message);
      return withoutQuoted(from, json);
    },
  };
}

/** What the app's rule has made of an error, with the name and the message that every exception needs. */
const asError = (view: unknown, error: Error): unknown =>
  isError(view)
    ? view
    : merge({ name: read(error, 'name'), message: typeof view === 'string' ? view : '' }, view);
