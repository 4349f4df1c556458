// Sends an import to a running collector, by the same rules as a logger does.
import { setTimeout as pause } from 'node:timers/promises';
import { verdictOf, type Answer } from '../../../shared/delivery/answer.js';
import { backoffMs } from '../../../shared/delivery/backoff.js';
import { describeAnswer } from '../../../shared/delivery/describe-answer.js';
import {
  createEndpoint,
  SERVER_CONTENT_TYPE,
  type EndpointOptions,
} from '../../../shared/delivery/endpoint.js';
import { fetchOptions, post, type Carrier } from '../../../shared/delivery/post.js';
import { createRequestSize, leadingWithin, totalBytes } from '../../../shared/delivery/request-size.js';
import type { Acknowledgement } from '../../../shared/wire/batch.js';
import { IMPORT_HEADER } from '../../collector/groups/imports.js';
import { baseOf, showUrl } from '../location.js';
import type { Destination } from './destination.js';

interface UrlOptions extends Pick<EndpointOptions, 'key' | 'contentType' | 'headers'> {
  /** How many times in a row a batch is sent again. */
  retries: number;
  onRetry(message: string): Promise<void>;
}

/** A logger waits these out, since it cannot ask anybody. Here there is a person who can mend the command. */
const WRONG_ADDRESS_OR_KEY = [301, 302, 303, 307, 308, 401, 403, 404, 405, 415];

const NAMES_A_COLLECTOR = /\/(v1\/(emlog|viewer))?$/;

/** For an answer that is no acknowledgement. A success is then some web page. */
const takesNoRecords = ({ status }: Answer): boolean =>
  WRONG_ADDRESS_OR_KEY.includes(status) || (status >= 200 && status < 300);

const carry: Carrier = (request, signal) =>
  fetch(request.url, { ...fetchOptions(request), redirect: 'manual', signal });

export function urlDestination(collector: URL, options: UrlOptions): Destination {
  const { key, retries, onRetry } = options;
  const headers = { ...options.headers, [IMPORT_HEADER]: 'true' };
  const contentType = options.contentType || SERVER_CONTENT_TYPE;
  const given = new URL(collector);
  if (key) given.searchParams.set('key', key);
  const ingestRoute = new URL(`${baseOf(given)}/v1/emlog${given.search}`);
  // Any other path is a collector's prefix, as it is for `query`, unless something takes records at that very path.
  let url = NAMES_A_COLLECTOR.test(given.pathname) ? ingestRoute : given;
  let earlierRefusal = '';
  // No `sentAt`: this machine's clock says nothing about the clocks that dated the records.
  const endpoint = () => createEndpoint(url, { contentType, headers, urlParameters: false });
  const size = createRequestSize();

  async function send(lines: string[]): Promise<Acknowledgement> {
    const waiting = lines.map((line, index) => ({
      line,
      number: index + 1,
      bytes: Buffer.byteLength(line) + 1,
    }));
    const total: Acknowledgement = { accepted: 0, duplicates: 0, rejected: [] };
    let failuresInARow = 0;

    while (waiting.length) {
      const sent = leadingWithin(waiting, size.maxBytes());
      const sentAt = performance.now();
      const answer = await post(
        carry,
        endpoint(),
        sent.map(({ line }) => line),
      );
      const verdict = verdictOf(answer, sent.length);
      if (url === given && verdict.kind === 'later' && takesNoRecords(answer)) {
        earlierRefusal = `; before that, ${showUrl(url)}: ${describeAnswer(answer)}`;
        url = ingestRoute;
        continue;
      }
      size.learn(verdict, totalBytes(sent), performance.now() - sentAt);

      failuresInARow = verdict.kind === 'later' ? failuresInARow + 1 : 0;
      if (verdict.kind === 'later') await waitOrGiveUp(answer, failuresInARow, verdict.afterMs);
      if (verdict.kind === 'later' || verdict.kind === 'split') continue;

      if (verdict.kind === 'refused') {
        const reason = `the collector refused it: ${describeAnswer(answer)}`;
        for (const { number } of sent) total.rejected.push({ line: number, reason });
      } else {
        const linesBefore = lines.length - waiting.length;
        for (const { line, reason } of verdict.rejected)
          total.rejected.push({ line: linesBefore + line, reason });
        total.duplicates += verdict.duplicates;
        total.accepted += sent.length - verdict.rejected.length - verdict.duplicates;
      }
      waiting.splice(0, sent.length);
    }
    return total;
  }

  async function waitOrGiveUp(answer: Answer, failures: number, heldOffMs: number): Promise<void> {
    const problem = `${showUrl(url)}: ${describeAnswer(answer)}`;
    if (failures > retries || WRONG_ADDRESS_OR_KEY.includes(answer.status)) {
      throw new Error(`gave up on ${problem}${earlierRefusal}`);
    }
    const waitMs = heldOffMs + backoffMs(failures);
    await onRetry(`${problem}; trying again in ${Math.ceil(waitMs / 1000)} s`);
    await pause(waitMs);
  }

  return { send, close: async () => {} };
}
