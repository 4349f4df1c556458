// `emlog/sveltekit`: for `hooks.server.ts`.
export type { SiteOptions } from '../frameworks/site/site-adapter.js';
export { serverHooks, type ServerHooks } from '../frameworks/sveltekit/server-hooks.js';
