import type { StrictLogger } from '../logger/logger-api.js';
import { correlationMeta } from '../server/correlation.js';

/** HTML for the start of a page's `<head>`: the id of its render, and the script that keeps early errors. */
export function pageHead(_options: { nonce?: string } = {}, log?: StrictLogger): string {
  return correlationMeta(log);
}
