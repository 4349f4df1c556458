// Each file in sdks/ sets up one SDK for logging alone: `start(url)` returns `{ info(message, data), flush() }`.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';
import { BUILD, EARLIER, RELEASE } from '../settings.js';

export const PEERS = ['OpenTelemetry', 'Sentry', 'Datadog', 'Faro'];
export const INSTRUMENTED = 'emlog with `instrument`';

const FILES = { [INSTRUMENTED]: 'emlog-instrumented', [EARLIER]: 'emlog' };

/** Resolves `emlog` as that package's own files would, through its `exports`. */
const emlogFrom = (folder) => ({
  name: 'emlog-from',
  enforce: 'pre',
  resolveId(id) {
    return /^emlog\b/.test(id) ? this.resolve(id, join(folder, 'package.json')) : undefined;
  },
});

/** An SDK's set-up as a minified production script that defines `sdk.start`. */
export async function bundle(sdk) {
  const { output } = await build({
    configFile: false,
    logLevel: 'error',
    plugins: [emlogFrom(sdk === EARLIER ? RELEASE : BUILD)],
    // Sentry's documented switches for leaving out what logging does not need.
    define: { __SENTRY_DEBUG__: false, __SENTRY_TRACING__: false },
    build: {
      write: false,
      modulePreload: false,
      rolldownOptions: {
        input: fileURLToPath(new URL(`sdks/${FILES[sdk] ?? sdk.toLowerCase()}.js`, import.meta.url)),
        preserveEntrySignatures: 'strict',
        output: { format: 'iife', name: 'sdk' },
      },
    },
  });
  return output[0].code;
}

export const bundleAll = async (sdks) =>
  Object.fromEntries(await Promise.all(sdks.map(async (sdk) => [sdk, await bundle(sdk)])));
