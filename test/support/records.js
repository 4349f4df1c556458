import Ajv from 'ajv';
import addFormats from 'ajv-formats';
import { readFileSync } from 'node:fs';

const schema = JSON.parse(
  readFileSync(new URL('../../schema/emlog-1.0.schema.json', import.meta.url), 'utf8'),
);
const ajv = addFormats(new Ajv({ allErrors: true }));
const fitsSchema = ajv.compile(schema);

/** The options that every logger needs. */
export const APP = { team: 'LOC', appName: 'LOC.Pipeline', appVersion: '21.1.0' };

/** Parses a line, and throws unless it is one well-formed line that fits the record's JSON Schema. */
export function parseRecord(line) {
  if (/[\n\r\u2028\u2029]/.test(line) || !line.isWellFormed()) throw new Error(`not one clean line: ${line}`);
  const record = JSON.parse(line);
  if (!fitsSchema(record)) throw new Error(`${ajv.errorsText(fitsSchema.errors)}: ${line}`);
  return record;
}

/** The records in a text of JSON lines, each checked as `parseRecord` does. */
export const parseRecords = (text) => text.split('\n').filter(Boolean).map(parseRecord);
