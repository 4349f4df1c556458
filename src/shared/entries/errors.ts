// `emlog/errors`
export {
  deserializeError,
  isErrorLike,
  normalizeError,
  type DeserializeOptions,
} from '../encode/restore-error.js';
export { serializeError, type SerializeOptions } from '../encode/serialize-error.js';
export type { SerializedError } from '../record/record.js';
