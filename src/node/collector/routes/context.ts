import type { Hono } from 'hono';
import type { IncomingMessage } from 'node:http';
import type { Groups } from '../groups/groups.js';
import type { CreateCollectorOptions } from '../options.js';
import type { Store } from '../stores/store.js';
import type { Metrics } from './metrics.js';

/** What comes with each request. */
export interface Bindings {
  /** The path within the collector, whatever it is mounted under. */
  path: string;
  incoming?: IncomingMessage;
}

export type App = Hono<{ Bindings: Bindings }>;

/** The headers of an answer whose JSON is put together as text, so that each record keeps its digits. */
export const JSON_TYPE = { 'content-type': 'application/json' };

/** What the routes share. */
export interface Services {
  options: CreateCollectorOptions;
  store: Store;
  /** Left out for a store that can only be written to. */
  groups?: Groups;
  metrics: Metrics;
  closing: AbortSignal;
  /** Set while the latest write to the store has failed. */
  writeFailedAt?: number;
}
