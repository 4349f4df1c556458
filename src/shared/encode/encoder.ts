// Turns the parts of a record into redacted JSON text, each in a pass of its own.
import { attempt } from '../guards/diagnostics.js';
import { isError, merge } from '../guards/safe-access.js';
import type { Fields } from '../record/record.js';
import { resolveLimits, type Limits } from './limits.js';
import { passStarter } from './pass.js';
import type { PlatformEncoding } from './platform.js';
import { createRedaction, type RedactOptions } from './redaction.js';
import { maskQuoted } from './secrets/quoted.js';
import { createSerializers, type SerializersOption } from './serializers.js';
import { createValueWriter } from './values.js';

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
  const { mask } = redaction;
  const startPass = passStarter(redaction.options?.paths ?? []);
  const writer = createValueWriter(limits, redaction, createSerializers(options.serializers), platform);
  const { encodeText, keyFor, toText, appendValue, appendFields, appendError } = writer;

  return {
    limits,
    text: encodeText,
    toText: (value, stringLength) => toText(value, startPass({ ...limits, stringLength }), '$'),
    data(data, within, pii) {
      const pass = startPass(within, pii);
      const json = maskQuoted(appendValue('', data, pass, 0, '$'), pass.withheld, mask);
      // Reading `json[0]` would tell the same, but V8 copies a concatenated string when it is first indexed.
      return pass.isRootAnObject ? json : `{"value":${json}}`;
    },
    context(context, within, pii) {
      const pass = startPass(within, pii, true);
      return maskQuoted(appendFields('', context, pass, 0, '$'), pass.withheld, mask);
    },
    exception(thrown, within) {
      const pass = startPass(within);
      const { errorKey } = thrown;
      const path = errorKey ? `$.${errorKey}$` : '$';
      let error = thrown.exception;
      if (errorKey) {
        const { secrecy, serializer } = keyFor(errorKey);
        if (secrecy || pass.maskedPaths?.test(path)) error = { message: mask(error, errorKey) };
        else if (serializer)
          error = asError(
            error as Error,
            attempt(() => serializer(error)),
          );
      }
      pass.ancestors.push(error);
      const json = appendError('', error, pass, 0, path);
      if (!pass.withheld.length) return json;
      thrown.message &&= JSON.parse(
        maskQuoted(JSON.stringify(thrown.message), pass.withheld, mask),
      ) as string;
      return maskQuoted(json, pass.withheld, mask);
    },
  };
}

/** What a serializer has made of an error, with the name and the message that every exception needs. */
const asError = ({ name }: Error, view: unknown): unknown =>
  isError(view) ? view : merge({ name, message: typeof view === 'string' ? view : '' }, view);
