// The scope of the page: its session, its address and the interaction under way.
import { attempt } from '../../shared/guards/diagnostics.js';
import { newCorrelationId, toCorrelationId } from '../../shared/record/ids.js';
import type { Fields } from '../../shared/record/record.js';
import { registry, type Registry, type Scope } from '../../shared/record/scope.js';
import { hasEnded, newSessionId, storedActivity, storedSessionId, storeSession } from './session.js';
import type { Activity } from './session.js';

/** Shared by every app and every copy of the package on the page. */
export interface Page {
  /** The id of the interaction that the running code belongs to, or of the page load. */
  correlationId: string;
  /** Replace this object to change it. */
  context: Fields & { sessionId: string; url?: string };
  /** Each app has its own user and its own held records. */
  apps: Record<string, Partial<Scope>>;
  activity: Activity;
  /** Put here by `instrument`, while it follows interactions across waits. */
  attribution?: Attribution;
}

export interface Attribution {
  /** Brings the page's id up to date. It is called before the id is read. */
  refresh(): void;
  /** Call this, after a refresh, when a wait starts, and call its result when the wait ends. */
  follow(isRepeating?: boolean): () => void;
  /** Gives the rest of this task to the latest interaction. */
  resumeLatest(): void;
  /** Gives the rest of this task to no interaction. */
  resumePageLoad(): void;
}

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
    context: { sessionId: storedSessionId() || newSessionId() },
    apps: {},
  } as Page;
  // Release 0.1 may have made the rest.
  shared.page.activity ??= storedActivity();
  shared.page.attribution?.refresh();
  return shared.page;
}

/** Lets the session outlive this page. It touches storage, so it waits for consent. */
export function rememberSession(): void {
  const { context, activity } = page();
  storeSession(context.sessionId, activity);
}

/** Keeps the session from ending for want of activity. */
export function noteActivity(current = page()): void {
  current.activity.activeAt = Date.now();
}

export function pageScope(appName: string): Scope {
  const current = page();
  current.apps[appName] ??= { onWrite: () => noteActivity(current) };
  const scope = current.apps[appName];

  if (hasEnded(current.activity, appName, scope.userId)) {
    current.activity = { activeAt: Date.now(), users: {} };
    current.context = { ...current.context, sessionId: newSessionId() };
  }
  if (scope.userId) current.activity.users[appName] = scope.userId;

  const document = globalThis.document as (Document & { prerendering?: boolean }) | undefined;
  // A document's address is much quicker to read than `location`, which is all that a worker has.
  const url = document?.URL ?? globalThis.location?.href;
  // A browser may run a page in advance, and the user may never open it. Once open, it is not asked again.
  const isOpen = current.context.url && !current.context.prerendering;
  const prerendering = (!isOpen && document?.prerendering) || undefined;
  if (url !== current.context.url || prerendering !== current.context.prerendering)
    current.context = { ...current.context, url, prerendering };

  scope.correlationId = current.correlationId;
  scope.context = current.context;
  return scope as Scope;
}
