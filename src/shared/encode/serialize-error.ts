// Turns errors into plain data without a logger.
import { attempt } from '../guards/diagnostics.js';
import { isLiteral, isObject, read } from '../guards/safe-access.js';
import type { Fields, SerializedError } from '../record/record.js';
import { createEncoder } from './encoder.js';
import { canSqueeze, checkLimits, squeeze } from './limits.js';
import type { RedactOptions } from './redaction.js';
import { SERVER_ENCODING } from './server/encoding.js';

/** The options of `serializeError`. */
export interface SerializeOptions {
  /** Keeps only these keys of each error in the chain, besides `name` and `message`. */
  include?: readonly string[];
  /** Leaves these keys out, at any depth. */
  exclude?: readonly string[];
  /** Levels of nesting to keep. Defaults to 12. */
  depth?: number;
  /** Characters to keep of each string. Defaults to 8,192. */
  stringLength?: number;
  /** As the logger's option of that name. */
  redact?: RedactOptions | readonly string[] | boolean;
}

/** Anything thrown as plain, bounded, redacted data: what a record holds under `exception`. */
export function serializeError(thrown: unknown, options: SerializeOptions = {}): SerializedError {
  const { include, exclude = [], depth, stringLength, redact } = options;
  checkLimits({ depth, stringLength });
  const encoder = createEncoder({ redact, limits: { depth, stringLength } }, SERVER_ENCODING);
  let { limits } = encoder;
  let json = encoder.exception({ exception: thrown }, limits);
  while (json.length > limits.recordBytes && canSqueeze(limits)) {
    limits = squeeze(limits);
    json = encoder.exception({ exception: thrown }, limits);
  }

  return JSON.parse(json, function (this: unknown, key, value: unknown) {
    if (!isSerializedError(this)) return exclude.includes(key) ? undefined : value;
    const isKept =
      key === 'name' || key === 'message' || (!exclude.includes(key) && (include?.includes(key) ?? true));
    return isKept ? value : undefined;
  }) as SerializedError;
}

export const hasMessage = (value: unknown): boolean =>
  isObject(value) && typeof attempt(() => value.message) === 'string';

export const isSerializedError = (value: unknown): value is SerializedError =>
  isLiteral(value) && hasMessage(value) && typeof read(value as Fields, 'name') === 'string';
