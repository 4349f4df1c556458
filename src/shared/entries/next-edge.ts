// `emlog/next` for Next's edge runtime.
export { collectorRoutes } from '../frameworks/next/collector-routes.js';
export { nextHooks } from '../frameworks/next/edge-hooks.js';
