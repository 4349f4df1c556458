// A serverless host freezes the process once the response is sent, unless it is told to wait for something.
import { isObject } from '../guards/safe-access.js';
import type { StrictLogger } from '../logger/logger-api.js';
import type { OpenRequest } from '../server/requests.js';

export type WaitUntil = (work: Promise<unknown>) => void;

interface HostContext {
  get?(): { waitUntil?: WaitUntil } | undefined;
}

/** Hosts put the running request's `waitUntil` under these keys. It is where Next's `after` finds it. */
const HOST_CONTEXTS = ['@next/request-context', '@vercel/request-context'];

/** The `waitUntil` of a host's execution context, if that is what this is. Cloudflare's needs its `this`. */
export function waitUntilOf(context: unknown): WaitUntil | undefined {
  if (!isObject(context) || typeof context.waitUntil !== 'function') return undefined;
  return context.waitUntil.bind(context) as WaitUntil;
}

export function waitUntilOfHost(): WaitUntil | undefined {
  for (const key of HOST_CONTEXTS) {
    const context = (globalThis as Record<symbol, HostContext | undefined>)[Symbol.for(key)]?.get?.();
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
