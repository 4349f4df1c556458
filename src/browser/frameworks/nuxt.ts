import { watch } from 'vue';
import {
  statusOfNuxtError,
  unwrapNuxtError,
  type RenderReporter,
} from '../../shared/frameworks/nuxt/errors.js';
import type { StrictLogger } from '../../shared/logger/logger-api.js';
import type { InstrumentOptions } from '../instrument/options.js';
import { createPageAdapter } from './page-adapter.js';

type Report = (error: unknown) => void;

interface SsrContext {
  event: { context: { emlog?: RenderReporter } };
  /** Is given an error of `useAsyncData` that Nuxt will not show to the user. */
  '~captureError'?: Report;
}

interface Router {
  beforeEach(guard: (to: { matched?: { path: string }[] }) => void): unknown;
}

/** The part of Nuxt's `NuxtApp` that is used. */
interface NuxtApp {
  hook(name: 'vue:error' | 'app:error' | 'app:rendered', listener: Report): unknown;
  /** `useAsyncData` and `useFetch` catch their errors, and keep them here under their keys. */
  payload: { _errors: Record<string, unknown> };
  ssrContext?: SsrContext;
  $router?: Router;
}

/**
 * A Nuxt plugin that instruments the page and logs the errors that Nuxt catches in it. On the server it tells
 * the Nitro plugin of the page's route and errors. The options are those of `instrument`.
 */
export function appPlugin(
  log: StrictLogger,
  options?: InstrumentOptions,
): (nuxtApp: { payload: object }) => void {
  return (given) => {
    const nuxtApp = given as NuxtApp;
    if (nuxtApp.ssrContext) watchRender(nuxtApp, nuxtApp.ssrContext);
    else watchPage(nuxtApp, log, options);
  };
}

function watchPage(nuxtApp: NuxtApp, log: StrictLogger, options?: InstrumentOptions): void {
  const { reportError } = createPageAdapter('nuxt', log, options);
  const report: Report = (error) => reportError(unwrapNuxtError(error), { status: statusOfNuxtError(error) });
  nuxtApp.hook('vue:error', report);
  nuxtApp.hook('app:error', report);
  // The errors that came with the page are the server's, so only later ones are reported.
  watch(
    () => dataErrors(nuxtApp),
    (errors, before) => errors.filter((error) => !before.includes(error)).forEach(report),
    { flush: 'sync' },
  );
}

function watchRender(nuxtApp: NuxtApp, ssrContext: SsrContext): void {
  const reporter = ssrContext.event.context.emlog;
  if (!reporter) return;
  const { '~captureError': captureError } = ssrContext;
  let hasHiddenError = false;
  // A hidden error leaves a blank 500 in the payload, which would be the same failure again.
  const report: Report = (error) => {
    if (!hasHiddenError || !isBlank(error)) reporter.reportError(error);
  };
  ssrContext['~captureError'] = (error) => {
    hasHiddenError = true;
    reporter.reportError(error);
    captureError?.(error);
  };
  nuxtApp.hook('vue:error', report);
  nuxtApp.hook('app:error', report);
  nuxtApp.hook('app:rendered', () => dataErrors(nuxtApp).forEach(report));
  // Vue Router writes a parameter as `:id()`.
  nuxtApp.$router?.beforeEach(({ matched }) =>
    reporter.nameRoute(matched?.slice(-1)[0]?.path.replace(/\(\)/g, '')),
  );
}

const dataErrors = ({ payload }: NuxtApp): unknown[] => Object.values(payload._errors).filter(Boolean);

const isBlank = (error: unknown): boolean =>
  statusOfNuxtError(error) === 500 && (error as Error).message === 'Internal Server Error';
