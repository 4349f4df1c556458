import type { Plugin, UserConfig } from 'vite';
import { isObject } from '../../../shared/guards/safe-access.js';
import { devCollector } from './dev-collector.js';
import { earlyErrors } from './early-errors.js';
import { checkOptions, type ViteOptions } from './options.js';
import { sourceMapUpload } from './source-map-upload.js';

/**
 * The Vite plugin. In development it serves a collector and its viewer. In a build it registers the source maps.
 * In both it adds `earlyErrorScript` to each page. Its type names nothing of Vite's, so it fits any version.
 */
export function emlog(options: ViteOptions = {}): { name: string }[] {
  checkOptions(options);
  const { collector = {}, sourceMaps } = options;
  const plugins: Plugin[] = [];
  if (collector) plugins.push(devCollector(collector));
  if (options.earlyErrors ?? true) plugins.push(earlyErrors(options.log));
  if (sourceMaps) plugins.push(sourceMapUpload(sourceMaps));
  return plugins.map(outsideVitest);
}

/**
 * Vitest reads the app's Vite config, and a test run needs none of this. It is known by its plugins, since its
 * environment variable also reaches any dev server that a test starts.
 */
const outsideVitest = (plugin: Plugin): Plugin => ({
  ...plugin,
  apply: (config, { command }) => (plugin.apply ?? command) === command && !isVitest(config),
});

const isVitest = ({ plugins = [] }: UserConfig): boolean =>
  (plugins as unknown[])
    .flat(Infinity)
    .some((plugin) => isObject(plugin) && /^vitest(?::|$)/.test(`${plugin.name}`));
