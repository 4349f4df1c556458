// The read token. It stays with the tab, unless the user asks for the device to remember it.
import { attempt } from '../../../shared/guards/diagnostics.js';

/** The path is part of the key, since two collectors may be mounted on one origin. */
const KEY = `emlog.token ${location.pathname}`;

let token = attempt(() => sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY)) ?? '';

export const currentToken = (): string => token;

/** An empty token is forgotten everywhere. */
export function setToken(given: string, isRemembered = false): void {
  token = given;
  attempt(() => {
    if (!given) return [sessionStorage, localStorage].forEach((storage) => storage.removeItem(KEY));
    sessionStorage.setItem(KEY, given);
    if (isRemembered) localStorage.setItem(KEY, given);
  });
  dispatchEvent(new Event('tokenchange'));
}

/** The token comes in the fragment, which no server is sent. It is removed so that the address is safe to share. */
export function takeTokenFromAddress(): void {
  const [, given] = /^#token=(.+)/.exec(location.hash) ?? [];
  if (!given) return;
  history.replaceState(null, '', location.pathname + location.search);
  setToken(attempt(() => decodeURIComponent(given)) ?? given);
}
