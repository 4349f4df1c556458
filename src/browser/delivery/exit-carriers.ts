// The ways to make a request that outlasts its page. None of them can report the answer.
import type { Outgoing } from '../../shared/delivery/endpoint.js';
import { fetchOptions } from '../../shared/delivery/post.js';
import { byteLength } from '../../shared/encode/text.js';

/** Says whether the browser took the request. It may also throw to say that it did not. */
export type ExitCarrier = (request: Outgoing) => boolean | Promise<boolean>;

/** Chromium's alone. It has an allowance of its own, so it doubles what can be sent. */
declare function fetchLater(url: string, options: RequestInit & { activateAfter: number }): object;

/** What a page may have in flight as beacons and keepalive requests together. */
const ALLOWANCE_BYTES = 65_536;
/** Enough for a rejection to pass through the wrappers that other libraries put around `fetch`. */
const MICROTASKS_TO_REFUSAL = 10;

let keepaliveBytes = 0;

function byBeacon({ url, body }: Outgoing): boolean {
  return navigator.sendBeacon(url, body);
}

async function byKeepalive(request: Outgoing): Promise<boolean> {
  // Chromium tells of a spent allowance too late for a smaller try, so our own share is counted here.
  const bytes = byteLength(request.body);
  if (keepaliveBytes + bytes > ALLOWANCE_BYTES) return false;
  let isRefused = false;
  const response = fetch(request.url, { ...fetchOptions(request), keepalive: true });
  keepaliveBytes += bytes;
  response
    .then(
      (answer) => answer.text(),
      () => {
        isRefused = true;
      },
    )
    .catch(() => {})
    .then(() => {
      keepaliveBytes -= bytes;
    });
  // Firefox and Safari reject at once. Only microtasks are sure to run in a page that is unloading.
  for (let waited = 0; waited < MICROTASKS_TO_REFUSAL && !isRefused; waited++) await undefined;
  return !isRefused;
}

/**
 * A beacon is plain text with no headers. Under a strict referrer policy, Firefox and Safari also give its
 * origin as `null`, which allow-lists refuse. So a keepalive request is used, unless a beacon is known to do.
 */
function byBeaconOrKeepalive(request: Outgoing): boolean | Promise<boolean> {
  const isPlain = Object.entries(request.headers).every(
    ([name, value]) => name === 'content-type' && value.startsWith('text/plain'),
  );
  // Firefox has had keepalive since version 133.
  const hasKeepalive = 'keepalive' in (globalThis.Request?.prototype ?? {});
  if (isPlain && (navigator.userAgent.includes('Chrome/') || !hasKeepalive)) return byBeacon(request);
  return hasKeepalive && byKeepalive(request);
}

function byFetchLater(request: Outgoing): boolean {
  fetchLater(request.url, { ...fetchOptions(request), activateAfter: 0 });
  return true;
}

export const EXIT_CARRIERS: ExitCarrier[] = [byBeaconOrKeepalive, byFetchLater];
