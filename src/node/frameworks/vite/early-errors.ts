// Puts the script that keeps early errors at the top of each HTML page.
import type { Plugin } from 'vite';
import type { StrictLogger } from '../../../shared/logger/logger-api.js';
import { earlyErrorScript } from '../../../shared/server/early-error-script.js';

/**
 * What the script may follow, the best first. A browser looks for the charset in the first 1,024 bytes alone,
 * so the script must not push that down.
 */
const ANCHORS = [/<meta\s[^>]*charset[^>]*>/i, /<head(?:\s[^>]*)?>/i, /<!doctype[^>]*>/i];

export function earlyErrors(log?: StrictLogger): Plugin {
  let nonce: string | undefined;
  return {
    name: 'emlog:early-errors',
    configResolved(config) {
      nonce = config.html?.cspNonce || undefined;
    },
    transformIndexHtml: {
      order: 'post',
      handler(html) {
        const place = placeIn(html);
        return html.slice(0, place) + earlyErrorScript(log, { nonce }) + html.slice(place);
      },
    },
  };
}

function placeIn(html: string): number {
  const markup = html.replace(/<!--[^]*?-->|<script\b[^]*?<\/script>/gi, (text) => ' '.repeat(text.length));
  const anchor = ANCHORS.map((pattern) => pattern.exec(markup)).find(Boolean);
  return anchor ? anchor.index + anchor[0].length : 0;
}
