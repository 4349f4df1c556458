// Posts the alerts that are due, one at a time and apart from ingest.
import { backoffMs } from '../../../shared/delivery/backoff.js';
import { warnOnce } from '../../../shared/guards/diagnostics.js';
import { inBackground, type Background } from '../scheduling/background.js';
import type { MappedOrigins } from '../groups/fingerprints/mapped-origins.js';
import { parsed } from '../groups/samples.js';
import { whereaboutsOf } from '../groups/whereabouts.js';
import type { AlertOptions } from '../options.js';
import type { GroupStore } from '../stores/group-store.js';
import { alertMessage, summaryMessage } from './messages.js';
import { createOutbox, type DueAlert } from './outbox.js';

/** A window has room for this many alerts and then one summary. Later ones wait for the next window. */
const ALERTS_PER_WINDOW = 20;
const WINDOW_MS = 15 * 60_000;
/** How often to look for alerts that another collector has raised. */
const IDLE_MS = 10_000;
const TIMEOUT_MS = 10_000;
/** A post that is under way at closing gets this long, since one that is cut off is sent again after the restart. */
const CLOSING_MS = 1000;

export function startAlerts(
  store: GroupStore,
  origins: MappedOrigins,
  { url, publicUrl }: AlertOptions,
): Pick<Background, 'schedule' | 'stop'> {
  const outbox = createOutbox(store);
  let window = { endsAt: 0, posts: 0 };
  let failing = { times: 0, until: 0 };
  let underWay: AbortController | undefined;

  /** Gives why the post failed, if it did. That never holds the URL, which is a secret. */
  async function post(message: object): Promise<string | undefined> {
    const attempt = new AbortController();
    const timer = setTimeout(() => attempt.abort(), TIMEOUT_MS);
    underWay = attempt;
    try {
      const response = await fetch(url, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify(message),
        redirect: 'manual',
        signal: attempt.signal,
      });
      await response.body?.cancel().catch(() => {});
      return response.ok ? undefined : `it answered ${response.status}`;
    } catch {
      return 'it did not answer';
    } finally {
      clearTimeout(timer);
    }
  }

  async function messageOf(alert: DueAlert): Promise<object> {
    const [found] = (await store.records([alert.record])).map(parsed);
    const about = found && { record: found.record, where: await whereaboutsOf(found.record, origins) };
    return alertMessage(alert, about, publicUrl);
  }

  async function sendNext(): Promise<number> {
    const now = performance.now();
    const resumesAt = Math.max(failing.until, window.posts > ALERTS_PER_WINDOW ? window.endsAt : 0);
    if (now < resumesAt) return resumesAt - now;
    const due = await outbox.due();
    if (!due.length) return IDLE_MS;
    if (now >= window.endsAt) window = { endsAt: now + WINDOW_MS, posts: 0 };

    const isFull = window.posts === ALERTS_PER_WINDOW;
    // After a failure another alert has its turn, so one that the receiver refuses cannot block the rest.
    const alerts = isFull ? due : [due[failing.times % due.length]!];
    const failure = await post(isFull ? summaryMessage(due, publicUrl) : await messageOf(alerts[0]!));
    if (failure) {
      warnOnce(`cannot post an alert, and will try again: ${failure}`);
      const times = failing.times + 1;
      failing = { times, until: performance.now() + backoffMs(times) };
    } else {
      failing = { times: 0, until: 0 };
      window.posts++;
      await outbox.markSent(alerts);
    }
    return 0;
  }

  const background = inBackground('send alerts', sendNext);
  background.schedule(0);
  return {
    schedule: background.schedule,
    async stop() {
      const timer = setTimeout(() => underWay?.abort(), CLOSING_MS);
      await background.stop();
      clearTimeout(timer);
    },
  };
}
