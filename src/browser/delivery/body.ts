import { MAX_BYTES_PER_CHARACTER } from '../../shared/encode/text.js';

/** Chromium hands a Blob of over this size to the network from another thread. Text it copies on this one. */
const LARGE_BYTES = 256_000;

/** The form of a request's text that costs the main thread least. */
export function toBody(text: string): string | Blob {
  // jsdom's Blob has no stream, and means nothing to the `fetch` of the Node beneath it.
  if (text.length < LARGE_BYTES || !Blob.prototype.stream) return text;
  // `encode`, like a Blob of text, makes further copies.
  const bytes = new Uint8Array(text.length * MAX_BYTES_PER_CHARACTER);
  const { written } = new TextEncoder().encodeInto(text, bytes);
  return new Blob([bytes.subarray(0, written)], { type: 'text/plain;charset=utf-8' });
}
