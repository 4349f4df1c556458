// A record's values, each under the name by which a query finds it.
import type { Fields, LogRecord } from '../../../shared/record/record.js';
import { isObject } from '../../../shared/guards/safe-access.js';
import type { FieldValue } from '../address/narrow.js';

/** Any logged value as text. Nothing logged reaches the page in another form. */
export const asText = (value: unknown, indent?: number): string =>
  typeof value === 'string' ? value : (JSON.stringify(value, null, indent) ?? '');

/** A map of fields: neither a list, nor a number that has kept its digits. */
export const isFields = (value: unknown): value is Fields =>
  isObject(value) && Object.getPrototypeOf(value) === Object.prototype;

export function dataOf(record: LogRecord): Fields {
  const data = record[record.code ?? ''];
  return isFields(data) ? data : {};
}

export interface Leaf extends FieldValue {
  /** The path with the positions in lists, which a query leaves out. */
  label: string;
  /** An empty list or map, which no query finds. */
  isEmpty: boolean;
}

/** A query names the data's fields with nothing before them, unless it would then misread the name. */
const fieldName = (prefix: string, key: string): string =>
  prefix || /^(\.|$)/.test(key) ? `${prefix || 'data'}.${key}` : key;

function* leavesAt(label: string, field: string, value: unknown): Generator<Leaf> {
  const isContainer = Array.isArray(value) || isFields(value);
  const children = isContainer ? Object.entries(value) : [];
  if (!children.length) yield { label, field, value: asText(value), isEmpty: isContainer };
  for (const [key, child] of children)
    if (Array.isArray(value)) yield* leavesAt(`${label}[${key}]`, field, child);
    else yield* leavesAt(`${label}.${key}`, `${field}.${key}`, child);
}

/** The first values at any depth. `prefix` is how a query names their place, such as `context`. */
export function leavesOf(fields: Fields, most: number, prefix = ''): Leaf[] {
  const leaves: Leaf[] = [];
  for (const [key, value] of Object.entries(fields))
    for (const leaf of leavesAt(key, fieldName(prefix, key), value))
      if (leaves.push(leaf) === most) return leaves;
  return leaves;
}
