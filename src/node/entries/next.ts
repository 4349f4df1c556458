// `emlog/next`
export { collectorRoutes, type CollectorRoutes } from '../../shared/frameworks/next/collector-routes.js';
export type { NextHooks } from '../../shared/frameworks/next/request-errors.js';
export { nextHooks } from '../frameworks/next/hooks.js';
