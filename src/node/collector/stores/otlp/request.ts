// One export, and what the OTLP specification makes of its answer.
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { retryAfterMs } from '../../../../shared/delivery/answer.js';
import { otlpRequest } from '../../../../shared/formats/otlp.js';
import { attempt } from '../../../../shared/guards/diagnostics.js';
import { reasonOf } from '../remote-url.js';

/** A sender waits 10 seconds for the collector, so the backend is given less. */
const TIMEOUT_MS = 8000;
const RETRYABLE = [429, 502, 503, 504];
/** What a wrong key, path or encoding gets. The records are not at fault, so they wait until it is mended. */
export const MISCONFIGURED = [401, 403, 404, 405, 415];
const LONGEST_DETAIL = 500;

export interface Answer {
  /** `later` is for whatever may be sent again, and `refused` for what must not. */
  outcome: 'taken' | 'later' | 'refused';
  /** 0 if nothing answered. */
  status: number;
  /** Safe to tell a sender. */
  summary: string;
  /** The backend's or the network's own words, for the operator. They are quoted, for a terminal's sake. */
  detail?: string;
  waitMs?: number;
}

interface ResponseBody {
  message?: string;
  partialSuccess?: { rejectedLogRecords?: string | number; errorMessage?: string };
}

/** Protobuf strings are UTF-8, so a backend may refuse a whole request for one lone surrogate. */
const wellFormed = (json: string): string =>
  json.replace(/\\\\|\\ud[89a-f]\w\w/g, (escape) => (escape === '\\\\' ? escape : '\ufffd'));

const quoted = (text: unknown): string | undefined =>
  text ? JSON.stringify(String(text).slice(0, LONGEST_DETAIL)) : undefined;

export async function exportLines(url: string, headers: Headers, lines: string[]): Promise<Answer> {
  const body = await promisify(gzip)(wellFormed(otlpRequest(lines, Date.now())));
  try {
    // Followed, a redirect would carry the keys to another host, or turn the POST into a GET that succeeds.
    const response = await fetch(url, {
      method: 'POST',
      headers,
      body,
      redirect: 'manual',
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    return interpret(response, await response.text(), lines.length);
  } catch (error) {
    return { outcome: 'later', status: 0, summary: 'did not answer', detail: quoted(reasonOf(error)) };
  }
}

function interpret({ ok, status, headers }: Response, text: string, sent: number): Answer {
  const { message, partialSuccess } = attempt(() => JSON.parse(text) as ResponseBody | null) ?? {};
  if (!ok) {
    const isTemporary = status < 400 || RETRYABLE.includes(status) || MISCONFIGURED.includes(status);
    const outcome = isTemporary ? 'later' : 'refused';
    const summary = `answered with status ${status}`;
    return { outcome, status, summary, detail: quoted(message ?? text), waitMs: retryAfterMs(headers) };
  }
  // A login page or an app's fallback route says 200 to anything.
  if (/^\s*</.test(text)) return { outcome: 'later', status, summary: 'answered with a web page' };
  const rejected = Number(partialSuccess?.rejectedLogRecords ?? 0);
  const detail = quoted(partialSuccess?.errorMessage);
  return rejected > 0
    ? { outcome: 'refused', status, summary: `rejected ${rejected} of ${sent} records`, detail }
    : { outcome: 'taken', status, summary: 'gave a warning', detail };
}
