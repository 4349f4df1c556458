// The scope of the page: its session, its address and the interaction under way.
import { attempt } from '../../shared/guards/diagnostics.js';
import { newCorrelationId, randomHex, toCorrelationId } from '../../shared/record/ids.js';
import type { Fields } from '../../shared/record/record.js';
import { registry, type Registry, type Scope } from '../../shared/record/scope.js';

/** Shared by every app and every copy of the package on the page. */
export interface Page {
  /** The id of the current interaction, or of the page load before the first. */
  correlationId: string;
  /** Replace this object to change it. */
  context: Fields & { sessionId: string; url?: string };
  /** Each app has its own user and its own held records. */
  apps: Record<string, Partial<Scope>>;
}

const SESSION_KEY = 'emlog.session';

/** The id of the request that rendered the page. It throws in a worker, which has no document. */
const idFromServer = (): string | undefined =>
  document.querySelector<HTMLMetaElement>('meta[name=emlog-correlation-id]')?.content ??
  (performance.getEntriesByType('navigation')[0] as PerformanceNavigationTiming).serverTiming.find(
    ({ name }) => name === 'emlog',
  )?.description;

export function page(): Page {
  const shared: Registry & { page?: Page } = registry();
  shared.page ??= {
    correlationId: toCorrelationId(attempt(idFromServer)) ?? newCorrelationId(),
    context: { sessionId: attempt(() => sessionStorage.getItem(SESSION_KEY)) || randomHex(8) },
    apps: {},
  };
  return shared.page;
}

/** Lets the session outlive this page. It touches storage, so it waits for consent. */
export function rememberSession(): void {
  attempt(() => sessionStorage.setItem(SESSION_KEY, page().context.sessionId));
}

export function forgetSession(): void {
  attempt(() => sessionStorage.removeItem(SESSION_KEY));
}

export function pageScope(appName: string): Scope {
  const current = page();
  const url = globalThis.location?.href;
  if (url !== current.context.url) current.context = { ...current.context, url };
  current.apps[appName] ??= {};
  const scope = current.apps[appName];
  scope.correlationId = current.correlationId;
  scope.context = current.context;
  return scope as Scope;
}
