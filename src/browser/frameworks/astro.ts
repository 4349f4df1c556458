import type { StrictLogger } from '../../shared/logger/logger-api.js';
import type { InstrumentOptions } from '../instrument/options.js';
import { createPageAdapter } from './page-adapter.js';

type HydrationError = CustomEvent<{ error: unknown; componentUrl: string | null }>;

/** Instruments the page, and logs the islands that Astro could not load. The options are those of `instrument`. */
export function instrumentPage(log: StrictLogger, options?: InstrumentOptions): void {
  const { reportError } = createPageAdapter('astro', log, options);
  // An error is logged once, so a listener that hot reload has left behind does no harm.
  globalThis.document?.addEventListener('astro:hydration-error', (event) => {
    const { error, componentUrl } = (event as HydrationError).detail;
    reportError(error, { url: componentUrl });
  });
}
