// A failed query's error holds the values that were sent with it. They have no names, so any may be a secret.
import { isLiteral, isObject } from '../../guards/safe-access.js';
import type { Fields } from '../../record/record.js';
import { withhold } from '../secrets/quoted.js';

const STATEMENT_KEYS = ['sql', 'query'];
const BOUND_VALUE_KEYS = ['params', 'parameters', 'bindings', 'values', 'args'];
/** Some drivers write the values into the statement. */
const SQL_STRING = /'((?:\\[^]|''|[^'\\])*)(?:'|$)/g;
/** PostgreSQL's details: `Key (email)=(…) already exists.` and `Failing row contains (…).` */
const ROW_IN_DETAIL = /^(Key \([^=]*\)=\(|Failing row contains \()([^]*)\)/;
/** These bound the search for values to withhold. */
const MAX_VALUES = 50;
const MAX_DEPTH = 3;

/** Keeps the statement and the rule that it broke, and masks the values. */
export function hideInputs(
  fields: Fields,
  error: Fields,
  withheld: string[],
  mask: (secret: unknown) => string,
): void {
  function hide(value: unknown): string {
    withholdTexts(value, withheld, MAX_DEPTH);
    return mask(value);
  }

  if (STATEMENT_KEYS.some((key) => typeof fields[key] === 'string')) {
    for (const key of BOUND_VALUE_KEYS) if (isObject(fields[key])) fields[key] = hide(fields[key]);
  }
  if (typeof fields.sql === 'string')
    fields.sql = fields.sql.replace(SQL_STRING, (_, text) => `'${hide(text)}'`);
  if (typeof fields.detail === 'string')
    fields.detail = fields.detail.replace(ROW_IN_DETAIL, (_, start, row) => `${start}${hide(row)})`);

  // A Redis command, and the key that MongoDB found twice.
  const { command, keyValue } = fields;
  if (isObject(command) && command.args) fields.command = { name: command.name, args: hide(command.args) };
  if (isObject(keyValue)) fields.keyValue = hide(keyValue);
  // The variables of a GraphQL request, which its error's message may quote.
  withholdTexts((error.request as Fields | undefined)?.variables, withheld, MAX_DEPTH);
}

/** A number is seldom a secret, and masking it would spoil the positions in a stack. */
function withholdTexts(value: unknown, withheld: string[], depth: number): void {
  if (typeof value === 'string') withhold(withheld, value);
  else if (depth > 0 && (Array.isArray(value) || isLiteral(value)))
    for (const each of Object.values(value as Fields).slice(0, MAX_VALUES))
      withholdTexts(each, withheld, depth - 1);
}
