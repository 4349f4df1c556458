// `emlog/errors`
export {
  deserializeError,
  normalizeError,
  serializeError,
  type DeserializeOptions,
  type SerializeOptions,
} from '../encode/serialize-error.js';
export type { SerializedError } from '../record/record.js';
