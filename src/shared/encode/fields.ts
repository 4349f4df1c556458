// Writes an object's fields. Most of a record's time in the encoder is spent here.
import { unreadable } from '../guards/safe-access.js';
import { flatten } from '../record/flatten.js';
import type { Fields } from '../record/record.js';
import { cacheByKey, type Key } from './keys.js';
import { cutFields, maxFields, type Pass } from './pass.js';
import type { Append, AppendFields, Steps } from './platform.js';

/**
 * The places at which an object's text can stand between fields. Each `+` of strings has a cost, so a plain
 * string is appended without its quotes: the opening one is part of its key's label, and the closing one is
 * part of whatever follows. `IN_STRING` says that this closing quote is still owed.
 */
const AT_START = 0;
const AFTER_VALUE = 1;
const IN_STRING = 2;

/** What comes before a key, and what ends the object, from each of those places. */
const SEPARATORS = ['{', ',', '",'];
const ENDINGS = ['{}', '}', '"}'];

/** Appends the value of one field, after its label, by the rules for its key. */
type AppendField = (
  json: string,
  owner: Fields,
  name: string,
  value: unknown,
  pass: Pass,
  depth: number,
  path: string,
) => string;

export function fieldsWriter(
  steps: Steps,
  keyFor: (name: string) => Key,
  appendValue: Append<unknown>,
  appendField: AppendField,
): AppendFields {
  const labelsFor = cacheByKey((name) => {
    const { label, isPlain } = keyFor(name);
    return {
      labels: SEPARATORS.map((separator) => flatten(separator + label)),
      textLabels: SEPARATORS.map((separator) => flatten(`${separator}${label}"`)),
      isPlain,
    };
  });

  return (json, fields, pass, depth, path, opening) => {
    const { maxLength, maskedPaths, writesStrings, limits } = pass;
    const most = maxFields(pass, depth);
    let place = opening === '{' ? AT_START : AFTER_VALUE;
    let count = 0;
    // V8 makes `fields[name]` and `hasOwnProperty` nearly free right inside a for-in, so no helper is called
    // for them. Inherited keys come last, so the first of them ends the loop.
    for (const name in fields) {
      if (json.length > maxLength || !Object.prototype.hasOwnProperty.call(fields, name)) break;
      if (count === most) return json + SEPARATORS[place] + cutFields(fields, most);
      count++;
      let value: unknown;
      try {
        value = fields[name];
      } catch (thrown) {
        value = unreadable(thrown);
      }
      if (value === undefined) continue;

      const { labels, textLabels, isPlain } = labelsFor(name);
      const isQuick = isPlain && !maskedPaths;
      if (isQuick && typeof value === 'string' && value.length <= limits.stringLength) {
        json = json + textLabels[place] + steps.escape(value);
        place = IN_STRING;
      } else if (isQuick && (typeof value === 'boolean' || (typeof value === 'number' && isFinite(value)))) {
        json = json + (writesStrings ? textLabels : labels)[place] + value;
        place = writesStrings ? IN_STRING : AFTER_VALUE;
      } else {
        json += labels[place];
        json =
          isQuick && !writesStrings
            ? appendValue(json, value, pass, depth + 1, path)
            : appendField(json, fields, name, value, pass, depth, path);
        place = AFTER_VALUE;
      }
    }
    return json + ENDINGS[place];
  };
}
