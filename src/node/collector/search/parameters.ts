// Reads a query string. Whatever is wrong with it is refused by the parameter's name.
import { attempt } from '../../../shared/guards/diagnostics.js';
import { toCorrelationId } from '../../../shared/record/ids.js';
import { SEVERITIES } from '../../../shared/record/record.js';
import { parseAge } from '../../../shared/wire/age.js';
import { parseQuery, QueryError, type Term } from '../../../shared/wire/query.js';
import { Refusal } from '../routes/refusal.js';
import { EXACT_FIELDS, type Filter, type RecordKey } from '../stores/records.js';

/** `read` gives undefined for a text that is not as `expected`. */
type Parameter<Value> = [expected: string, read: (text: string) => Value | undefined];

export type ParameterTable<Values> = { [Name in keyof Values]: Parameter<Values[Name]> };

const LONGEST_TEXT = 1000;
/** The end of the year 9999, after which no record can be dated. */
const LATEST_TIME = 253_402_300_800_000;

const readText = (text: string): string | undefined => (text.length <= LONGEST_TEXT ? text : undefined);

export const TEXT: Parameter<string> = [`at most ${LONGEST_TEXT} characters`, readText];

export const wholeNumber = (least: number, most: number): Parameter<number> => [
  `a whole number from ${least} to ${most}`,
  (text) => (/^\d+$/.test(text) && +text >= least && +text <= most ? +text : undefined),
];

export const oneOf = <const Choice extends string>(...choices: Choice[]): Parameter<Choice> => [
  choices.join(' or '),
  (text) => choices.find((choice) => choice === text),
];

export const someOf = <const Choice extends string>(...choices: Choice[]): Parameter<Choice[]> => [
  `one or more of ${choices.join(', ')}, with commas between`,
  (text) => {
    const given = [...new Set(text.split(','))] as Choice[];
    return given.every((choice) => choices.includes(choice)) ? given : undefined;
  },
];

export const toCursor = ({ time, id }: RecordKey): string =>
  Buffer.from(`${time} ${id}`).toString('base64url');

function readCursor(cursor: string): RecordKey | undefined {
  const [, time, id] = /^(-?\d{1,15}) (\w{26})$/.exec(Buffer.from(cursor, 'base64url').toString()) ?? [];
  return id ? { time: Number(time), id } : undefined;
}

export const CURSOR: Parameter<RecordKey> = ['the "next" of an earlier answer', readCursor];

/** As the text would stand inside a JSON string, since lines are what is searched. */
const readSearchText = (text: string): string | undefined =>
  readText(text) && JSON.stringify(text).slice(1, -1);

function readQuery(text: string): Term[] {
  try {
    return parseQuery(text);
  } catch (error) {
    if (!(error instanceof QueryError)) throw error;
    throw new Refusal(400, `q is wrong ${error.message}`);
  }
}

function readTime(text: string): number | undefined {
  const age = parseAge(text);
  if (age) return Date.now() - age.ms;
  if (/^\d+$/.test(text)) return +text <= LATEST_TIME ? +text : undefined;

  // An unescaped plus arrives as a space.
  const [, date, time = 'T00:00', zone = 'Z'] =
    /^(\d{4}-\d\d-\d\d)(?:(T[\d:.]+)(Z|[-+ ]\d\d:\d\d)?)?$/.exec(text) ?? [];
  // `Date` would take the 30th of February for a day in March.
  const isRealDate = date && attempt(() => new Date(date).toISOString().startsWith(date));
  const parsed = Date.parse(date + time + zone.replace(' ', '+'));
  return isRealDate && !Number.isNaN(parsed) ? parsed : undefined;
}

const TIME: Parameter<number> = [
  'an ISO 8601 time, milliseconds since 1970, or an age such as 15m',
  readTime,
];

export const FILTER: ParameterTable<Required<Filter>> = {
  ...(Object.fromEntries(EXACT_FIELDS.map((field) => [field, TEXT])) as Record<
    (typeof EXACT_FIELDS)[number],
    Parameter<string>
  >),
  from: TIME,
  to: TIME,
  severity: someOf(...SEVERITIES),
  correlationId: ['32 hex digits', toCorrelationId],
  logger: TEXT,
  text: [TEXT[0], readSearchText],
  q: ['a query', readQuery],
};

/** An empty value counts as none, since that is what a form sends for an empty field. */
export function readParameters<Values>(url: string, table: ParameterTable<Values>): Partial<Values> {
  const values: Partial<Values> = {};
  for (const [name, text] of new URL(url).searchParams) {
    if (!Object.hasOwn(table, name))
      throw new Refusal(400, `${name} is not a parameter here; these are: ${Object.keys(table).join(', ')}`);
    if (name in values) throw new Refusal(400, `${name} is given twice`);
    if (!text) continue;
    const [expected, read] = table[name as keyof Values];
    const value = read(text);
    if (value === undefined) throw new Refusal(400, `${name} must be ${expected}`);
    values[name as keyof Values] = value;
  }
  return values;
}

/** For a route whose parameters are all texts, and all needed. */
export function requiredTexts<Name extends string>(url: string, ...names: Name[]): Record<Name, string> {
  const values = readParameters(url, Object.fromEntries(names.map((name) => [name, TEXT])));
  for (const name of names) if (!values[name]) throw new Refusal(400, `${name} is missing`);
  return values as Record<Name, string>;
}
