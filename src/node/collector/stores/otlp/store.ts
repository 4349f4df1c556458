// Forwards each batch while its sender waits. The sender holds the records, so it is the one that retries.
// Batches do not share a request, since a backend that refuses one record would then drop other senders' too.
import { report } from '../../health/report.js';
import { Refusal } from '../../routes/refusal.js';
import { freshRows } from '../fresh-rows.js';
import { createRecentIds } from '../recent-ids.js';
import type { Store } from '../store.js';
import { endpointOf } from './endpoint.js';
import { exportLines, MISCONFIGURED, type Answer } from './request.js';

const HEADLINES = {
  taken: 'records were forwarded',
  later: 'records must wait',
  refused: 'records were dropped',
};

export function otlpStore(location: string): Store {
  const { url, headers } = endpointOf(location);
  const recentIds = createRecentIds();
  const saidInThisOutage = new Set<string>();
  let pausedUntil = 0;
  let isChecked = false;
  let isClosed = false;

  const describe = ({ summary, detail }: Answer): string =>
    `the OTLP backend at ${url} ${summary}${detail ? `: ${detail}` : ''}`;

  function expectOpen(): void {
    if (isClosed) throw new Error('the store is closed');
  }

  function retryLater(summary: string): Refusal {
    const seconds = Math.max(1, Math.ceil((pausedUntil - performance.now()) / 1000));
    return new Refusal(503, `the OTLP backend ${summary}`, { 'retry-after': `${seconds}` });
  }

  async function forward(lines: string[]): Promise<void> {
    if (performance.now() < pausedUntil) throw retryLater('has asked for a pause');
    const answer = await exportLines(url, headers, lines);
    const { outcome, status, summary, detail, waitMs = 0 } = answer;
    // Each kind of answer is said once, however its words vary, and again once the backend has worked in between.
    const headline = `${HEADLINES[outcome]} (${status})`;
    if (outcome === 'taken' && !detail) saidInThisOutage.clear();
    else if (!saidInThisOutage.has(headline)) {
      saidInThisOutage.add(headline);
      report(`${headline}: ${describe(answer)}`);
    }
    if (outcome === 'refused') throw new Refusal(status === 413 ? 413 : 400, `the OTLP backend ${summary}`);
    if (outcome === 'later') {
      pausedUntil = Math.max(pausedUntil, performance.now() + waitMs);
      throw retryLater(summary);
    }
  }

  return {
    async append(batch) {
      expectOpen();
      const { rows } = freshRows([batch], recentIds);
      if (rows.length) await forward(rows.map(({ line }) => line));
      recentIds.add(rows.map(({ id }) => id));
      return { duplicates: batch.length - rows.length };
    },

    /** A wrong key would hold up every batch, so an empty request tries it first. */
    async check() {
      expectOpen();
      if (isChecked) return;
      const answer = await exportLines(url, headers, []);
      const isBusy = answer.status >= 400 && !MISCONFIGURED.includes(answer.status);
      if (answer.outcome !== 'taken' && !isBusy) throw new Error(describe(answer));
      isChecked = true;
    },

    async close() {
      isClosed = true;
    },
  };
}
