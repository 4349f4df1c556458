// The language of the `q` filter. docs/reference/search.md describes it for users.

/** A word or phrase to find in any value, or with `field`, the whole value of that field. */
export interface TextTerm {
  kind: 'text';
  field?: string;
  text: string;
  isPrefix: boolean;
}

/** A field whose value must be a number on one side of a bound. */
export interface NumberTerm {
  kind: 'number';
  field: string;
  comparison: '<' | '<=' | '>' | '>=';
  bound: number;
}

/** One condition of a query. It stands in the query's text from `start` up to `end`. */
export type Term = (TextTerm | NumberTerm) & { isExcluded: boolean; start: number; end: number };

/** What is wrong with a query. `position` counts from 0, and the message counts from 1. */
export class QueryError extends Error {
  constructor(
    reason: string,
    readonly position: number,
  ) {
    super(`at character ${position + 1}, ${reason}`);
  }
}

const LONGEST_QUERY = 1000;
const MOST_TERMS = 32;
/** Short enough that several such values fit in one query. */
const LONGEST_WRITTEN_VALUE = 200;

export const DECIMAL = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;
const SPACE = /\s*/y;
const BARE = /\S*/y;
const QUOTED = /"(?:[^"\\]|\\[^])*"/y;
const NAME = /[\p{L}\p{N}_$@.][\p{L}\p{N}_$@.-]*/uy;
const OPERATOR = /[<>!]=|[<>=:]/y;
/** The colon in a URL or in a time of day does not follow a field. */
const URL_OR_TIME = /[a-z][a-z\d+.-]*:\/\/|\d[\w.-]*:/iy;

function matchAt(pattern: RegExp, text: string, position: number): string {
  pattern.lastIndex = position;
  return pattern.exec(text)?.[0] ?? '';
}

const unquote = (quoted: string): string => quoted.slice(1, -1).replace(/\\(["\\])/g, '$1');
const quote = (text: string): string => `"${text.replace(/["\\]/g, '\\$&')}"`;

/** Gives the terms, all of which a record must match. Throws a `QueryError` that says where a query is wrong. */
export function parseQuery(query: string): Term[] {
  if (query.length > LONGEST_QUERY)
    throw new QueryError(`the query passes its limit of ${LONGEST_QUERY} characters`, LONGEST_QUERY);
  const terms: Term[] = [];
  let position = matchAt(SPACE, query, 0).length;
  while (position < query.length) {
    if (terms.length === MOST_TERMS)
      throw new QueryError(`the query passes its limit of ${MOST_TERMS} terms`, position);
    const term = readTerm(query, position);
    terms.push(term);
    position = term.end + matchAt(SPACE, query, term.end).length;
  }
  return terms;
}

function readTerm(query: string, start: number): Term {
  const hasMinus = query[start] === '-';
  const afterMinus = hasMinus ? start + 1 : start;
  const { field, operator, valueStart } = readField(query, afterMinus);
  const { text, isPrefix, end } = readValue(query, valueStart);
  const common = { isExcluded: hasMinus !== (operator === '!='), start, end };

  if (operator && end === valueStart)
    throw new QueryError(`a value must follow ${operator}; to find the text itself, put it in quotes`, end);
  if (field === undefined && !text) throw new QueryError('a word or a phrase is missing', afterMinus);
  if (field === undefined || !/[<>]/.test(operator))
    return { kind: 'text', field, text, isPrefix, ...common };
  if (isPrefix || !DECIMAL.test(text)) throw new QueryError(`a number must follow ${operator}`, valueStart);
  return { kind: 'number', field, comparison: operator as NumberTerm['comparison'], bound: +text, ...common };
}

function readField(query: string, start: number): { field?: string; operator: string; valueStart: number } {
  const quoted = matchAt(QUOTED, query, start);
  const written = quoted || matchAt(NAME, query, start);
  const operator = matchAt(OPERATOR, query, start + written.length);
  if (!operator || matchAt(URL_OR_TIME, query, start)) return { operator: '', valueStart: start };
  const field = quoted ? unquote(quoted) : written;
  if (!field)
    throw new QueryError(
      `a field must come just before ${operator}; to find the sign, put it in quotes`,
      start,
    );
  return { field, operator, valueStart: start + written.length + operator.length };
}

function readValue(query: string, start: number): { text: string; isPrefix: boolean; end: number } {
  if (query[start] !== '"') {
    const bare = matchAt(BARE, query, start);
    const star = bare.indexOf('*');
    if (star >= 0 && star < bare.length - 1)
      throw new QueryError('* can only end a term; to find the sign, put it in quotes', start + star);
    return { text: star < 0 ? bare : bare.slice(0, star), isPrefix: star >= 0, end: start + bare.length };
  }
  const quoted = matchAt(QUOTED, query, start);
  if (!quoted) throw new QueryError('the quote is never closed', start);
  const isPrefix = query[start + quoted.length] === '*';
  const end = start + quoted.length + (isPrefix ? 1 : 0);
  if (matchAt(BARE, query, end)) throw new QueryError('a space must follow the closing quote', end);
  return { text: unquote(quoted), isPrefix, end };
}

/**
 * Writes the term that finds this value in this field, with quotes where they are needed. Put `-` before it to
 * exclude. A value that is long or has several lines is matched by its start.
 */
export function fieldTerm(field: string, value: string): string {
  const name = field && matchAt(NAME, field, 0) === field ? field : quote(field);
  const start = [...value.split(/[\r\n]/, 1)[0]!].slice(0, LONGEST_WRITTEN_VALUE).join('');
  return `${name}=${/^[^\s"*]+$/.test(start) ? start : quote(start)}${start === value ? '' : '*'}`;
}
