import type { Fields, Severity } from './record.js';

/** What the records of one request, job or page have in common. */
export interface Scope {
  correlationId: string;
  userId?: string;
  instanceId?: string;
  /** Replace this object to change it: loggers cache its encoded form by identity. */
  context?: Fields;
  /** Records below the level that wait for an error, oldest first. */
  held?: HeldRecord[];
  /** Is told of each error record, with what was thrown if it has that. */
  onError?(thrown: unknown): void;
  /** Is told of each line that is not held, just before it is written. */
  onWrite?(line: string): void;
  /** The time of its records, in a scope that tells of something earlier. */
  time?: number;
}

/** The property that holds a scope: on a request, on a logger that is tied to one, and in such a logger's bindings. */
export const SCOPE: unique symbol = /* @__PURE__ */ Symbol.for('emlog.scope');

/** A finished line that is written only if an error follows in its scope. */
export interface HeldRecord {
  line: string;
  severity: Severity;
  /** Writes to the transports of the logger that made the line. */
  deliver(line: string, severity: Severity): void;
}

/** Writes the records that a scope has held back. */
export function releaseHeld(scope: Scope): void {
  scope.held?.splice(0).forEach((held) => held.deliver(held.line, held.severity));
}

/** The part of `AsyncLocalStorage` that scopes need. */
export interface ScopeStorage {
  getStore(): Scope | undefined;
  run<Result, Args extends unknown[]>(scope: Scope, work: (...args: Args) => Result, ...args: Args): Result;
}

/**
 * State that every copy of the package in a process or page shares. Copies may be of different
 * versions, so a member may be added here but never reshaped.
 */
export interface Registry {
  /** Put here by whoever first opens a scope on a server. */
  scopes?: ScopeStorage;
  /** Errors that have been logged. Put here by `instrument`, which does not report them again. */
  loggedErrors?: WeakSet<object>;
  /** The collectors' URLs, without query. Put here by delivery, so that `instrument` leaves them alone. */
  collectorUrls?: Set<string>;
}

const REGISTRY = /* @__PURE__ */ Symbol.for('emlog');

/** The one registry of this process or page. It is made on first use. */
export function registry(): Registry {
  const globals = globalThis as Record<symbol, Registry>;
  globals[REGISTRY] ??= {};
  return globals[REGISTRY];
}
