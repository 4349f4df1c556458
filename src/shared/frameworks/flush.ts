// A serverless host freezes the process once the response is sent, unless it is told to wait for something.
import { isObject } from '../guards/safe-access.js';
import type { StrictLogger } from '../logger/logger-api.js';
import type { OpenRequest } from '../server/requests.js';

export type WaitUntil = (work: Promise<unknown>) => void;

/** What a host provides for the running request. */
export interface HostContext {
  waitUntil?: WaitUntil;
}

type HostGlobals = Record<symbol, { get?(): HostContext | undefined } | undefined>;

/** Where Next's `after` finds the host's `waitUntil`. */
export const NEXT_CONTEXT = '@next/request-context';
const VERCEL_CONTEXT = '@vercel/request-context';

/** The running request's context, if a host has put one on the global object under this key. */
export const hostContextAt = (key: string): HostContext | undefined =>
  (globalThis as HostGlobals)[Symbol.for(key)]?.get?.();

/** The `waitUntil` of a host's execution context, if that is what this is. Cloudflare's needs its `this`. */
export function waitUntilOf(context: unknown): WaitUntil | undefined {
  if (!isObject(context) || typeof context.waitUntil !== 'function') return undefined;
  return context.waitUntil.bind(context) as WaitUntil;
}

export function waitUntilOfHost(): WaitUntil | undefined {
  for (const key of [NEXT_CONTEXT, VERCEL_CONTEXT]) {
    const context = hostContextAt(key);
    if (context?.waitUntil) return waitUntilOf(context);
  }
  return undefined;
}

/** A host may refuse work once the response has ended, so it is handed the promise at the start. */
export function flushAfter(open: OpenRequest, log: StrictLogger, waitUntil = waitUntilOfHost()): void {
  if (!waitUntil) return;
  const ended = new Promise<void>((resolve) => {
    open.onEnd = resolve;
  });
  waitUntil(ended.then(() => open.scope.request?.kind === 'collector' || log.flush()));
}
