/** The severities of emLog 1.0, least severe first. A severity's index here is its rank. */
export const SEVERITIES = ['trace', 'debug', 'info', 'warn', 'error'] as const;

/** How serious a record is. */
export type Severity = (typeof SEVERITIES)[number];

/** The rank of each severity, for comparing them. */
export const RANK = { trace: 0, debug: 1, info: 2, warn: 3, error: 4 } as const satisfies Record<
  Severity,
  number
>;

/** 3 alphanumerics for the product, 3 for the app, and 3 digits. */
export const CODE = /^[a-zA-Z\d]{6}\d{3}$/;

export const CORRELATION_ID = /^[\da-f]{32}$/;

/** Named values of any kind. */
export type Fields = Record<string, unknown>;

/** An error as a record holds it. The error's own fields stand beside these. */
export interface SerializedError {
  name: string;
  message: string;
  stack?: string;
  cause?: unknown;
  /** The members of an `AggregateError`. */
  errors?: unknown;
  [field: string]: unknown;
}

/** One parsed emLog 1.0 line. The type's data stands under the record's own code: `record[record.code]`. */
export interface LogRecord {
  emLog: '1.0';
  index?: string;
  time: string;
  code?: string;
  message?: string;
  severity: Severity;
  logger: string;
  team: string;
  appName: string;
  appVersion: string;
  correlationId: string;
  instanceId?: string;
  userId?: string;
  context?: Record<string, string>;
  exception?: SerializedError;
  id?: string;
  [code: string]: unknown;
}

/** A record before it is encoded and redacted, as processors see it. */
export interface Draft {
  severity: Severity;
  code?: string;
  message?: string;
  logger: string;
  correlationId: string;
  instanceId?: string;
  userId?: string;
  /** Written under the code. */
  data?: Fields;
  context?: Fields;
  /** What was thrown, as it was thrown. */
  exception?: unknown;
}

/** A severity's rank, or -1 for anything else. */
export const rankOf = (severity: unknown): number => SEVERITIES.indexOf(severity as Severity);

export const isSeverity = (value: unknown): value is Severity => SEVERITIES.includes(value as Severity);
