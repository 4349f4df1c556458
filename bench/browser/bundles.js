// Each file in sdks/ sets up one SDK for logging alone: `start(url)` returns `{ info(message, data), flush() }`.
import { fileURLToPath } from 'node:url';
import { build } from 'vite';

export const SDKS = ['emlog', 'OpenTelemetry', 'Sentry', 'Datadog', 'Faro'];

/** An SDK's set-up as a minified production script that defines `sdk.start`. */
export async function bundle(sdk) {
  const { output } = await build({
    configFile: false,
    logLevel: 'error',
    // Sentry's documented switches for leaving out what logging does not need.
    define: { __SENTRY_DEBUG__: false, __SENTRY_TRACING__: false },
    build: {
      write: false,
      modulePreload: false,
      rolldownOptions: {
        input: fileURLToPath(new URL(`sdks/${sdk.toLowerCase()}.js`, import.meta.url)),
        preserveEntrySignatures: 'strict',
        output: { format: 'iife', name: 'sdk' },
      },
    },
  });
  return output[0].code;
}

export const bundleAll = async () =>
  Object.fromEntries(await Promise.all(SDKS.map(async (sdk) => [sdk, await bundle(sdk)])));
