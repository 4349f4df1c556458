// Registers a build's source maps once they are written, and takes them out of the folder that is served.
import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import type { Logger, Plugin } from 'vite';
import { neutralize } from '../../../shared/formats/pretty.js';
import { connect } from '../../cli/collector-client.js';
import { collectorUrl } from '../../cli/location.js';
import type { BuildFile } from '../../cli/source-maps/build-files.js';
import { findMaps } from '../../cli/source-maps/find-maps.js';
import { countedMaps, registerMaps } from '../../cli/source-maps/register-maps.js';
import type { ViteSourceMapOptions } from './options.js';

export function sourceMapUpload(options: ViteSourceMapOptions): Plugin {
  /** Whether the app's own config asks for maps. */
  let appWantsMaps = false;

  return {
    name: 'emlog:source-maps',
    apply: 'build',
    enforce: 'post',
    config({ build }, { isSsrBuild }) {
      appWantsMaps = Boolean(build?.sourcemap);
      // A hidden map leaves no comment in its script, so no browser asks for a file that is gone.
      const isAsAppWants = appWantsMaps && (options.publish !== false || isSsrBuild);
      if (!isAsAppWants) return { build: { sourcemap: options.publish || 'hidden' } };
    },
    writeBundle: {
      // Other plugins may want the maps too, so they have their turn first.
      order: 'post',
      sequential: true,
      async handler({ dir, file }, bundle) {
        const { config, logger } = this.environment;
        const files = filesOf(Object.keys(bundle), dir ?? dirname(file!));
        await upload(files, options, logger);
        const isServerWithOwnMaps = config.consumer === 'server' && appWantsMaps;
        if (isServerWithOwnMaps || (options.publish ?? appWantsMaps)) return;
        for (const { path } of files) if (/\.(?:[cm]?js|css)\.map$/.test(path)) await rm(path);
      },
    },
  };
}

/** What this build wrote, and not what was copied from `public` or left by another. Not every version lists the maps. */
function filesOf(names: string[], folder: string): BuildFile[] {
  return [...new Set(names.flatMap((name) => [name, `${name}.map`]))]
    .map((name) => ({ name, path: resolve(folder, name) }))
    .filter(({ path }) => existsSync(path));
}

/** A collector that is down must not stop a deployment, so a failure is one line and no error. */
async function upload(files: BuildFile[], options: ViteSourceMapOptions, logger: Logger): Promise<void> {
  const { url, token = process.env.EMLOG_TOKEN, appName, appVersion } = options;
  const release = { appName, appVersion };
  const warn = (text: string): void => logger.warn(neutralize(`emlog: ${text}`.replace(/\s+/g, ' ')));
  const giveUp = (reason: string): void =>
    warn(`the source maps of ${appName} ${appVersion} were not registered: ${reason}`);
  if (!url) return giveUp('sourceMaps.url is not set');
  if (!token) return giveUp('neither sourceMaps.token nor EMLOG_TOKEN is set');
  try {
    const { maps } = await findMaps(files);
    const client = await connect(collectorUrl(url, 'sourceMaps.url'), token);
    const refusals = await registerMaps(client, release, maps);
    const summary = `registered ${countedMaps(maps.length - refusals.length, release)}`;
    if (refusals.length) warn(`${summary}, and ${refusals.length} refused, such as ${refusals[0]}`);
    else logger.info(`emlog: ${summary}`);
  } catch (thrown) {
    giveUp((thrown as Error).message.replace(/^emlog: /, ''));
  }
}
