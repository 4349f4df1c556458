// A session is one user's visit to a tab. It outlives a page, in sessionStorage.
import { attempt } from '../../shared/guards/diagnostics.js';
import { randomHex } from '../../shared/record/ids.js';

/** What decides when a session ends. */
export interface Activity {
  /** When the user last did something, or a record was last written. */
  activeAt: number;
  /** The latest user of each app, since two apps may know one person by different ids. */
  users: Record<string, string>;
}

const ID_KEY = 'emlog.session';
/** Release 0.1 reads all of the first key's value as the id, so the rest has a key of its own. 1 is its format. */
const ACTIVITY_KEY = 'emlog.session.1';
const MAX_IDLE_MS = 30 * 60_000;

export const newSessionId = (): string => randomHex(8);

export const storedSessionId = (): string | null | undefined => attempt(() => sessionStorage.getItem(ID_KEY));

export function storedActivity(): Activity {
  const stored = attempt(() => JSON.parse(sessionStorage.getItem(ACTIVITY_KEY)!) as Activity | null);
  return { activeAt: stored?.activeAt ?? Date.now(), users: { ...stored?.users } };
}

/** Signing out ends no session, and nor does the first sign-in. */
export function hasEnded({ activeAt, users }: Activity, appName: string, userId?: string): boolean {
  const isAnotherUser = userId && userId !== (users[appName] ?? userId);
  return isAnotherUser || Date.now() - activeAt >= MAX_IDLE_MS;
}

/** What this page stored last. */
let lastStored: string | undefined;

export function storeSession(id: string, { activeAt, users }: Activity): void {
  // The time is in whole seconds, so that a busy page writes at most once a second.
  const activity = JSON.stringify({ activeAt: activeAt - (activeAt % 1000), users } satisfies Activity);
  if (id + activity === lastStored) return;
  attempt(() => {
    sessionStorage.setItem(ID_KEY, id);
    sessionStorage.setItem(ACTIVITY_KEY, activity);
    lastStored = id + activity;
  });
}

export function forgetSession(): void {
  lastStored = undefined;
  attempt(() => {
    sessionStorage.removeItem(ID_KEY);
    sessionStorage.removeItem(ACTIVITY_KEY);
  });
}
