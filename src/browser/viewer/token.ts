// The read token. It stays with the tab, unless the user asks for the device to remember it.
import { attempt } from '../../shared/guards/diagnostics.js';

/** Two collectors may be mounted on one origin. */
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

/** A fragment is sent to no server. Once it is out of the address, that is safe to copy. */
export function takeTokenFromAddress(): void {
  const [, given] = /^#token=(.+)/.exec(location.hash) ?? [];
  if (!given) return;
  history.replaceState(null, '', location.pathname + location.search);
  setToken(attempt(() => decodeURIComponent(given)) ?? given);
}
