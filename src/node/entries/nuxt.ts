// `emlog/nuxt`: for `server/plugins`.
export { nitroPlugin, type NitroOptions } from '../frameworks/nuxt/nitro-plugin.js';
