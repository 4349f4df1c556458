// Sends an import to a running collector, by the rules of the wire.
import { setTimeout as pause } from 'node:timers/promises';
import { ask, type Answer, type Post } from '../../../shared/delivery/request.js';
import { attempt } from '../../../shared/guards/diagnostics.js';
import type { Acknowledgement } from '../../../shared/wire/batch.js';
import { showRefusal, showUrl, whyUnreachable } from '../location.js';
import type { Destination } from './destination.js';

interface UrlOptions {
  key?: string;
  /** How many times in a row a batch is sent again. */
  retries: number;
  onRetry(message: string): Promise<void>;
}

const FIRST_BACKOFF_MS = 500;
const MAX_BACKOFF_MS = 15_000;
/** A browser waits these out, since it cannot ask anybody. Here there is a person who can mend the command. */
const WRONG_ADDRESS_OR_KEY = [401, 403, 404, 405];

export function urlDestination(collector: URL, { key, retries, onRetry }: UrlOptions): Destination {
  // No `sentAt`: this machine's clock says nothing about the clocks that dated the records.
  const url = new URL(collector);
  if (url.pathname.endsWith('/')) url.pathname += 'v1/emlog';
  if (key) url.searchParams.set('key', key);
  /** The least size that has proved too large. */
  let tooLarge = Infinity;

  async function send(lines: string[], failures = 0): Promise<Acknowledgement> {
    const body = `${lines.join('\n')}\n`;
    if (body.length >= tooLarge && lines.length > 1) return sendInHalves(lines, failures);

    const { status, retryAfterMs = 0, text, problem, isTimeout } = await request(url, body);
    if (status >= 200 && status < 300) return acknowledgementOf(text, lines.length);
    // A timeout may be a link that is too slow for this size.
    if ((status === 413 || isTimeout) && lines.length > 1) tooLarge = Math.min(tooLarge, body.length * 0.75);
    if (status === 413 && lines.length > 1) return sendInHalves(lines, 0);
    if (status === 400 || status === 413 || status === 422) {
      const reason = `the collector refused it: ${problem}`;
      return { accepted: 0, duplicates: 0, rejected: lines.map((_, index) => ({ line: index + 1, reason })) };
    }
    if (failures >= retries || WRONG_ADDRESS_OR_KEY.includes(status)) {
      const isPrefix = [404, 405].includes(status) && !url.pathname.endsWith('/v1/emlog');
      const advice = isPrefix ? '; end the URL with / to have v1/emlog added' : '';
      throw new Error(`gave up on ${showUrl(url)}: ${problem}${advice}`);
    }
    const backoffMs = Math.min(FIRST_BACKOFF_MS * 2 ** failures, MAX_BACKOFF_MS);
    const waitMs = retryAfterMs + (backoffMs * (1 + Math.random())) / 2;
    await onRetry(`${showUrl(url)}: ${problem}; trying again in ${Math.ceil(waitMs / 1000)} s`);
    await pause(waitMs);
    return send(lines, failures + 1);
  }

  async function sendInHalves(lines: string[], failures: number): Promise<Acknowledgement> {
    const half = lines.length >> 1;
    const first = await send(lines.slice(0, half), failures);
    const second = await send(lines.slice(half));
    return {
      accepted: first.accepted + second.accepted,
      duplicates: first.duplicates + second.duplicates,
      rejected: [
        ...first.rejected,
        ...second.rejected.map(({ line, reason }) => ({ line: line + half, reason })),
      ],
    };
  }

  return { send, close: async () => {} };
}

/** Asks as the logger does, and keeps what a person needs to know about a failure. */
async function request(
  url: URL,
  body: string,
): Promise<Answer & { text: string; problem: string; isTimeout: boolean }> {
  let text = '';
  let failure: Error | undefined;
  const post: Post = async (href, init) => {
    try {
      // Most redirects would turn the POST into a GET, whose 200 would pass for an acknowledgement.
      const response = await fetch(href, { ...init, redirect: 'error' });
      text = await response.text();
      return { status: response.status, headers: response.headers, text: async () => text };
    } catch (thrown) {
      throw (failure = thrown as Error);
    }
  };
  const answer = await ask(post, url.href, body);
  const silence = failure ? whyUnreachable(failure) : 'it answered with a web page';
  const problem = answer.status ? showRefusal(answer.status, text) : silence;
  return { ...answer, text, problem, isTimeout: failure?.name === 'TimeoutError' };
}

/** Any tool that reads NDJSON may be the collector, and then a 2xx is all that there is to read. */
function acknowledgementOf(text: string, sent: number): Acknowledgement {
  const answer = Object(attempt(() => JSON.parse(text))) as Partial<Acknowledgement>;
  const rejected = Array.isArray(answer.rejected) ? answer.rejected : [];
  const duplicates = Number(answer.duplicates) || 0;
  return { accepted: sent - rejected.length - duplicates, duplicates, rejected };
}
