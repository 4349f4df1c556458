import { checkFields, FLAG, must, OBJECT, TEXT, type Checks } from '../../../shared/guards/option-checks.js';
import { isObject } from '../../../shared/guards/safe-access.js';
import type { StrictLogger } from '../../../shared/logger/logger-api.js';
import { checkOptions as checkCollector, type CreateCollectorOptions } from '../../collector/options.js';

/** Where a build registers its source maps, and under which release. */
export interface ViteSourceMapOptions {
  /** The collector. Without it, or without the token, nothing is registered. */
  url: string | undefined;
  /** The collector's token. Defaults to `EMLOG_TOKEN`. */
  token?: string | undefined;
  /** As the logger has it. */
  appName: string;
  /** As the logger has it. */
  appVersion: string;
  /** Leaves the maps in the folder that is served. Defaults to whether your config sets `build.sourcemap`. */
  publish?: boolean;
}

/** The options of the Vite plugin. */
export interface ViteOptions {
  /** The dev server's collector, or `false` if the app has its own. */
  collector?: false | Omit<CreateCollectorOptions, 'basePath'>;
  sourceMaps?: ViteSourceMapOptions;
  /** Adds `earlyErrorScript` to each HTML page. Defaults to true. */
  earlyErrors?: boolean;
  /** The app's logger, with which that script can report a page whose bundle never ran. */
  log?: StrictLogger;
}

/** A variable that is not set, as in a fork's CI, often arrives as an empty string. */
const SETTING = must('a string', (value) => typeof value === 'string');

const SOURCE_MAP_CHECKS: Checks<ViteSourceMapOptions> = {
  url: SETTING,
  token: SETTING,
  appName: TEXT,
  appVersion: TEXT,
  publish: FLAG,
};

const CHECKS: Checks<ViteOptions> = {
  collector(value, name) {
    if (value === false) return;
    must("false, or a collector's options without basePath", () => isObject(value) && !value.basePath)(
      value,
      name,
    );
    checkCollector(value as CreateCollectorOptions);
  },
  sourceMaps(value, name) {
    checkFields(value, SOURCE_MAP_CHECKS, name);
    for (const key of ['appName', 'appVersion'] as const)
      TEXT((value as ViteSourceMapOptions)[key], `${name}.${key}`);
  },
  earlyErrors: FLAG,
  log: OBJECT,
};

export const checkOptions = (options: ViteOptions): void => checkFields(options, CHECKS);
