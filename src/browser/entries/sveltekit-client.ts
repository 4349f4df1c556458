// `emlog/sveltekit/client`: for `hooks.client.ts`.
export { clientHooks, type ClientHooks } from '../frameworks/sveltekit/client-hooks.js';
