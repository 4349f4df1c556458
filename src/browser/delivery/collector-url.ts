import { attempt } from '../../shared/guards/diagnostics.js';
import { registry } from '../../shared/record/scope.js';

/**
 * The collector's absolute URL. It is worked out once, so client-side navigation cannot change its meaning.
 * Undefined if it is relative and the page has no address, as in a bare jsdom.
 */
export function resolveCollectorUrl(url: string): URL | undefined {
  // A worker made from a blob has its page's origin behind `blob:`.
  return attempt(
    () => new URL(url, globalThis.document?.baseURI ?? globalThis.location?.href.replace(/^blob:/, '')),
  );
}

/** Tells `instrument` to leave requests to this URL alone. */
export function markAsCollector(urlWithoutQuery: string): void {
  const shared = registry();
  shared.collectorUrls ??= new Set();
  shared.collectorUrls.add(urlWithoutQuery);
}
