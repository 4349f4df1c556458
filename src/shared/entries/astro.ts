// `emlog/astro`: for the middleware, `src/fetch.ts` and actions.
export type { SiteOptions } from '../frameworks/site/site-adapter.js';
export { serverHooks, type ServerHooks } from '../frameworks/astro/server-hooks.js';
