// When to send, and what each verdict does to the queue. One request is under way at a time.
import { warnOnce } from '../guards/diagnostics.js';
import { createTimer } from '../guards/timer.js';
import { verdictOf, type Answer, type Verdict } from './answer.js';
import { backoffMs } from './backoff.js';
import { REQUEST_TIMEOUT_MS } from './post.js';
import { leastValuedFirst, linesOf, type Entry, type Queue } from './queue.js';
import { createRequestSize, leadingWithin, totalBytes } from './request-size.js';

export interface Sender {
  /** Sends once enough has gathered or a moment has passed, and never ahead of a backoff. */
  sendSoon(delayMs?: number): void;
  /** Sends all that waits, ahead of a backoff but not of a `Retry-After`. Ends at the first failure. */
  sendNow(): Promise<void>;
  /** Whether the collector has asked to be left alone for now. */
  isHeldOff(): boolean;
  pause(): void;
  resume(): void;
}

export interface SenderParts {
  queue: Queue;
  maxAgeMs: number;
  post(lines: string[]): Promise<Answer>;
  /** Logs the drops that have not been reported yet. */
  reportDrops(): void;
  /** Whether the queue has been left to another page, which is then the one to count refusals. */
  isReleased?(): boolean;
  /** Told of each answer after which the records must wait. */
  onFailure?(answer: Answer): void;
}

/** `heldUntil` is by `performance.now()`. `abandonedAt` is checked for each record, so it is by the cheaper `Date.now()`. */
type State =
  | { name: 'ready' }
  // An edge runtime abandons a request's promises when the request ends, so the answer may never be heard of.
  | { name: 'sending'; abandonedAt: number }
  // The timer runs for the backoff. Until `heldUntil`, which `Retry-After` sets, not even a flush may send.
  | { name: 'backingOff'; heldUntil: number };

const READY: State = { name: 'ready' };
const GATHER_MS = 1000;
/** More than a beacon could carry does not wait to gather. */
const GATHER_BYTES = 60_000;
/** In a sustained flood, fewer and larger requests spare the main thread. */
const FLOOD_GATHER_BYTES = 400_000;

export function createSender(parts: SenderParts): Sender {
  const { queue, maxAgeMs, post, reportDrops, isReleased, onFailure } = parts;
  const size = createRequestSize();
  let state = READY;
  let isPaused = false;
  let failuresInARow = 0;
  let gatherBytes = GATHER_BYTES;
  let latestRound: Promise<void> | undefined;

  const timer = createTimer(() => {
    state = READY;
    startRound();
  });

  const isSending = (): boolean => state.name === 'sending' && Date.now() < state.abandonedAt;
  const heldOffMs = (): number => (state.name === 'backingOff' ? state.heldUntil - performance.now() : 0);
  const isHeldOff = (): boolean => heldOffMs() > 0;

  function sendSoon(delayMs = GATHER_MS): void {
    if (isPaused || isSending()) return;
    if (state.name !== 'backingOff' && queue.bytes() >= gatherBytes) startRound();
    else timer.start(delayMs);
  }

  async function sendNow(): Promise<void> {
    // A round of its own, rather than the one under way, keeps the work in the caller's edge request.
    if (isSending()) await latestRound;
    startRound();
    return latestRound;
  }

  function startRound(): void {
    if (!isPaused && !isSending() && !isHeldOff()) latestRound = sendRound();
  }

  /** Sends what is waiting now, up to the first failure. */
  async function sendRound(): Promise<void> {
    timer.stop();
    gatherBytes = queue.bytes() < GATHER_BYTES ? GATHER_BYTES : FLOOD_GATHER_BYTES;
    const oldestKept = Date.now() - maxAgeMs;
    const expired = queue.entries().filter(({ time }) => time < oldestKept);
    queue.remove(expired, 'expired');

    // What is logged meanwhile gathers as usual, or a steady trickle would cost a request for each record.
    const due: (Entry | undefined)[] = [...queue.entries()];
    while (!isPaused && due.includes(queue.entries()[0])) {
      state = { name: 'sending', abandonedAt: Date.now() + REQUEST_TIMEOUT_MS * 2 };
      const verdict = await send(leadingWithin(queue.entries(), size.maxBytes()));
      if (verdict.kind === 'later') return backOff(verdict.afterMs);
      failuresInARow = 0;
    }
    state = READY;
    if (queue.bytes()) sendSoon();
    else reportDrops();
  }

  /** Makes one request, and takes out of the queue the entries that its answer settles. */
  async function send(entries: Entry[]): Promise<Verdict> {
    const sentAt = performance.now();
    const answer = await post(linesOf(entries));
    const verdict = verdictOf(answer, entries.length);
    size.learn(verdict, totalBytes(entries), performance.now() - sentAt);

    // A closed tab may run for a moment more, and a count that it made then could be lost or doubled.
    if (dropsLines(verdict) && isReleased?.()) return { kind: 'later', afterMs: 0, isUnanswered: false };
    if (verdict.kind === 'later') {
      onFailure?.(answer);
      return verdict;
    }
    if (verdict.kind === 'refused') {
      warnOnce(`the collector refused records with status ${answer.status}`);
      queue.remove(entries, verdict.reason);
    }
    if (verdict.kind === 'stored') {
      if (verdict.rejected.length) {
        warnOnce('the collector refused records', verdict.rejected);
        // The answer settles every line, so it only matters how many were turned down. Reports come last.
        queue.remove(leastValuedFirst(entries).slice(0, verdict.rejected.length), 'rejected');
      }
      queue.remove(entries);
    }
    // With no `await` since the removal, so that the count is stored with the deletion. An outage never gets
    // this far, and so yields one report.
    reportDrops();
    return verdict;
  }

  function backOff(heldOffMs: number): void {
    failuresInARow++;
    state = { name: 'backingOff', heldUntil: performance.now() + heldOffMs };
    if (queue.bytes()) sendSoon(heldOffMs + backoffMs(failuresInARow));
  }

  return {
    sendSoon,
    sendNow,
    isHeldOff,
    pause() {
      isPaused = true;
      timer.stop();
    },
    resume() {
      isPaused = false;
      if (queue.bytes()) sendSoon(Math.max(heldOffMs(), 0));
    },
  };
}

const dropsLines = (verdict: Verdict): boolean =>
  verdict.kind === 'refused' || (verdict.kind === 'stored' && verdict.rejected.length > 0);
