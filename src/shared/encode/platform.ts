// A page's encoder is whole by itself. A server replaces some of its steps with ones that know more or run faster,
// and a page does not download those.
import type { Fields } from '../record/record.js';
import type { ErrorFields } from './error-fields.js';
import type { Shorten } from './http.js';
import type { Key } from './keys.js';
import type { Pass } from './pass.js';
import type { Redaction } from './redaction.js';

/** Returns `json` with the value's text after it. `path` is only built while there are paths to mask. */
export type Append<Value> = (json: string, value: Value, pass: Pass, depth: number, path: string) => string;

/** Appends an object's fields and its closing brace. `opening` is what comes before the first of them. */
export type AppendFields = (
  json: string,
  fields: Fields,
  pass: Pass,
  depth: number,
  path: string,
  opening: '{' | ',',
) => string;

/** The steps that a server may replace. They are always called through this object. */
export interface Steps {
  /** Scrubs a text, and gives what stands between its quotes. */
  escape(text: string): string;
  /** What to write for a class instance that is known by its fields, or undefined for any other. */
  summarizeInstance(value: Fields): unknown;
  errorFields(thrown: unknown, shorten: Shorten, details: unknown): ErrorFields;
}

/** The encoder's parts, with which a server builds its own steps. */
export interface Writer {
  steps: Steps;
  /** The masked values that a text nearby may quote. */
  withheld: string[];
  encodeText(text: string, maxLength: number): string;
  /** Writes a record's data, which is always an object. */
  encodeData(data: unknown, pass: Pass): string;
  keyFor(name: string): Key;
  toText(value: unknown, pass: Pass, path: string): string;
  appendFields: AppendFields;
  appendError: Append<unknown>;
}

/** Replaces some of the writer's steps. */
export type PlatformEncoding = (writer: Writer, redaction: Redaction) => void;
