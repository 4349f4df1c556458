export type { ViteOptions, ViteSourceMapOptions } from '../frameworks/vite/options.js';
export { emlog } from '../frameworks/vite/plugin.js';
