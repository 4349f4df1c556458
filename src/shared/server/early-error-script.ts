// The inline script that hears a page's failures before its bundle runs. `instrument` takes over from it.
import { pageNeverStarted } from '../catalog/browser-types.js';
import { collectorSettings } from '../delivery/options.js';
import { expectOption } from '../guards/diagnostics.js';
import { checkFields, TEXT } from '../guards/option-checks.js';
import { familyOf } from '../logger/family.js';
import type { StrictLogger } from '../logger/logger-api.js';

/** The options of `earlyErrorScript`. */
export interface EarlyErrorScriptOptions {
  /** The nonce of the page's Content Security Policy. */
  nonce?: string;
}

/**
 * Fills `earlyFailures` in the registry, until `instrument` empties it and sets `parts`. The scripts are text,
 * because an app's bundler could rewrite a function to call helpers that the page does not have.
 */
const KEEP_FAILURES = `
  const shared = self[Symbol.for('emlog')] ??= {};
  if (shared.earlyFailures) return;
  const kept = shared.earlyFailures = [];
  shared.loggedErrors ??= new WeakSet();
  for (const type of ['error', 'unhandledrejection']) addEventListener(type, (event) => {
    if (!shared.parts && kept.length < 50) kept.push({ event, time: Date.now() });
  }, true);`;

/**
 * Reports once, 3 s after the page has loaded or when it is left, if a script failed and no logger was made. A
 * logger may know of a refusal of consent. Nothing here can redact, so no message, query or page address is sent.
 * A scheme with a hyphen in it is a browser extension's.
 */
const reportUnlessStarted = (url: string, init: RequestInit, record: object): string => `
  let isSent;
  const report = () => {
    const failures = kept.flatMap(({ event }) => {
      const { localName, src } = event.target;
      const url = String(event.filename || src).split(/[?#]/)[0];
      return localName && localName != 'script' || /^\\w+-/.test(url) ? [] : {
        name: localName || String((event.error || event.reason)?.name || 'Error').slice(0, 80),
        url: /^http/.test(url) && url != location.origin + location.pathname ? url : undefined,
        line: event.lineno,
        column: event.colno
      };
    });
    if (isSent || shared.page || shared.collectorUrls || !failures.length) return;
    isSent = true;
    fetch(${literal(url)}, { ...${literal(init)}, body: JSON.stringify({
      ...${literal(record)},
      time: new Date(kept[0].time),
      correlationId: document.querySelector('meta[name=emlog-correlation-id]')?.content ||
        [...crypto.getRandomValues(new Uint8Array(32))].map((byte) => (byte % 16).toString(16)).join(''),
      ${pageNeverStarted.code}: { failures },
      context: { userAgent: navigator.userAgent }
    }) + '\\n' }).catch(() => {});
  };
  addEventListener('load', () => setTimeout(report, 3000));
  addEventListener('pagehide', report);`;

/** A value as JavaScript that cannot end its `<script>`, and that neither `withoutSpaces` nor a charset changes. */
const literal = (value: unknown): string =>
  JSON.stringify(value).replace(
    /[<>&]|[^!-~]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

/** Removes all white space but that between two words. */
const withoutSpaces = (script: string): string => script.replace(/\s*([^\w\s])\s*/g, '$1').trim();

const attributeValue = (text: string): string =>
  text.replace(/["&'<>]/g, (character) => `&#${character.charCodeAt(0)};`);

/** Empty if the logger's browsers may not send, or need headers, which could hold a secret. */
function reportingScript(log: StrictLogger): string {
  const options = familyOf(log)?.options;
  if (!options || (options.consent ?? 'granted') !== 'granted' || !log.isEnabled('error')) return '';
  const { url, key, contentType, headers, urlParameters } = collectorSettings(options.collector);
  if (!url || typeof headers === 'function' || Object.keys(headers).length) return '';

  const { index, team, appName, appVersion, logger = appName } = options;
  const query = key && urlParameters ? `${url.includes('?') ? '&' : '?'}key=${encodeURIComponent(key)}` : '';
  return reportUnlessStarted(
    url + query,
    { method: 'POST', keepalive: true, headers: contentType ? { 'content-type': contentType } : undefined },
    { emLog: '1.0', index, ...pageNeverStarted, logger, team, appName, appVersion },
  );
}

/**
 * A `<script>` tag for the top of a page's `<head>`, which keeps errors, rejections and failed resources until
 * `instrument` takes them. Given the logger, it also reports a page whose bundle never ran.
 */
export function earlyErrorScript(log?: StrictLogger, options: EarlyErrorScriptOptions = {}): string {
  expectOption(log === undefined || log?.emit, 'log', 'a logger');
  checkFields(options, { nonce: TEXT });
  const nonce = options.nonce ? ` nonce="${attributeValue(options.nonce)}"` : '';
  const script = `(() => {${KEEP_FAILURES}${log ? reportingScript(log) : ''}})()`;
  return `<script${nonce}>${withoutSpaces(script)}</script>`;
}
