import { expectOption } from '../guards/diagnostics.js';
import { CODE, isSeverity, type Severity } from '../record/record.js';
import type { CheckedCodes } from './code-types.js';

/** The part of the Standard Schema interface that emlog uses. zod, valibot and ArkType provide it. */
export interface StandardSchema<Input = unknown> {
  readonly '~standard': {
    readonly validate: (value: unknown) => unknown;
    readonly types?: { readonly input: Input } | undefined;
  };
}

/** One type of record in a catalog. */
export interface RecordType {
  /** Globally unique: 3 alphanumerics for the product, 3 for the app, and 3 digits. */
  code: string;
  severity: Severity;
  message?: string;
  /** What support staff should know when they meet this record. */
  description?: string;
  tags?: readonly string[];
  /** Types the data and checks it. Data that fails is still logged, and flagged in `context.invalidData`. */
  schema?: StandardSchema;
  /** Types the data at no run-time cost: `data: {} as { loanId: string }`. */
  data?: object;
  /** Paths in the data that are masked, such as `email` or `borrowers.*.name`. */
  pii?: readonly string[];
}

/** The data that a record type takes. */
export type DataOf<Type> = Type extends { schema: StandardSchema<infer Input> }
  ? Input
  : Type extends { data: infer Data }
    ? Data
    : object | undefined;

/** Declares an app's record types. Throws on a malformed or repeated code. */
export function defineCatalog<const Catalog extends Record<string, RecordType>>(
  catalog: Catalog & CheckedCodes<Catalog>,
): Catalog {
  const owners = new Map<string, string>();
  for (const [name, type] of Object.entries<RecordType>(catalog)) {
    const { code, severity, schema, pii = [] } = type ?? {};
    expectOption(CODE.test(code), `${name}.code`, '6 letters or digits and then 3 digits, like locpip001');
    expectOption(!owners.has(code), `${name}.code`, `unique, but ${owners.get(code)} also has ${code}`);
    expectOption(isSeverity(severity), `${name}.severity`, 'trace, debug, info, warn or error');
    expectOption(!schema || schema['~standard'], `${name}.schema`, 'a Standard Schema');
    expectOption(Array.isArray(pii), `${name}.pii`, 'an array');
    owners.set(code, name);
  }
  return catalog;
}
