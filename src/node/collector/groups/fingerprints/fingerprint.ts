// Gives the same name to every record of one fault, by leaving out whatever another engine, a new release or
// another occurrence would change. These rules may be improved freely: joining.ts links the names that they gave before.
import { createHash } from 'node:crypto';
import { deadClick, writeRefused } from '../../../../shared/catalog/browser-types.js';
import { FREE_MESSAGE_CODE } from '../../../../shared/catalog/logger-types.js';
import type { LogRecord } from '../../../../shared/record/record.js';
import { isBuiltInError, rawOrigin, rawPlace, type MappedOrigin } from './origin.js';
import { elementOf, requestOf, REQUESTS_MADE } from './subjects.js';
import { templateOf, TEXT_CHARACTERS, unminified, withoutIds } from './templates.js';
import { NO_ANSWER, readWording, TOO_DEEP } from './wordings.js';

type Exception = NonNullable<LogRecord['exception']>;
type Traits = (string | undefined)[];

/** These are warnings, but to the user they are failures. */
const GROUPED_WARNINGS = [deadClick.code, writeRefused.code];

export const digest = (traits: Traits): string =>
  createHash('sha256').update(JSON.stringify(traits)).digest('hex').slice(0, 16);

/** The record's fingerprint, if it reports a failure. `origin` is where a source map places its exception. */
export function fingerprintOf(record: LogRecord, origin?: MappedOrigin): string | undefined {
  const { appName, code = '', exception, severity } = record;
  if (!exception && severity !== 'error' && !GROUPED_WARNINGS.includes(code)) return undefined;
  return digest([appName, code, ...traitsOf(record, origin)]);
}

function traitsOf(record: LogRecord, origin?: MappedOrigin): Traits {
  const { code = '', message, exception } = record;
  if (code === deadClick.code) return [withoutIds(elementOf(record) ?? '')];
  // A request that a page made fails inside our wrapper, so its exception says nothing of the app.
  const request = (!exception || REQUESTS_MADE.includes(code)) && requestOf(record);
  if (request) return [request];
  if (!exception) return [templateOf(message)];
  // A catalog's message may be reworded, and says no more than the code does.
  return [code === FREE_MESSAGE_CODE ? templateOf(message) : '', ...exceptionTraits(exception, origin)];
}

function exceptionTraits(exception: Exception, origin?: MappedOrigin): Traits {
  const name = exception.name?.slice(0, TEXT_CHARACTERS) ?? '';
  const wording = readWording(name, exception.message);
  if (wording?.fault === NO_ANSWER) return [NO_ANSWER];
  const what = wording
    ? [wording.fault, wording.detail ?? '']
    : [unminified(name), templateOf(exception.message)];
  if (!origin) {
    const frame = rawOrigin(exception);
    return [...what, ...(frame ? rawPlace(frame) : [])];
  }

  // The stack runs out at any point of the cycle.
  if (wording?.fault === TOO_DEEP) return [TOO_DEEP, origin.fileName];
  // Code is the same after the lines above it have changed, which a line's number is not.
  const where = [origin.fileName, origin.code[0]?.replace(/\s+/g, '')];
  if (!origin.isThrownByEngine || !isBuiltInError(name)) return [...what, ...where];
  // The place names the fault in any wording. The property tells two reads in one statement apart.
  const isInCode = wording?.property && origin.code.join('').includes(`.${wording.property}`);
  return [name, isInCode ? wording.property : '', ...where];
}
