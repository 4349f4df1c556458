// What an adapter adds to the `<head>` of each page: the id of its render, and the script that keeps early errors.
import { collectorSettings } from '../delivery/options.js';
import { expectOption } from '../guards/diagnostics.js';
import { familyOf } from '../logger/family.js';
import type { StrictLogger } from '../logger/logger-api.js';
import { correlationMeta } from '../server/correlation.js';
import { earlyErrorScript } from '../server/early-error-script.js';

/** The options of an adapter that adds to a page's `<head>`. */
export interface PageHeadOptions {
  /** Give `false` to leave `earlyErrorScript` out of the pages. */
  earlyErrors?: boolean;
}

/** Gives the HTML for the running request's page, which is served under this Content Security Policy. */
export type PageHead = (policy?: string | null) => string;

/** For an inline script, the first of these that a policy has is the one that counts. */
const SCRIPT_DIRECTIVES = [/script-src-elem [^;,]*/, /script-src [^;,]*/, /default-src [^;,]*/];

export function createPageHead(log: StrictLogger, earlyErrors = true): PageHead {
  expectOption(typeof earlyErrors === 'boolean', 'earlyErrors', 'true or false');
  // The script names the collector and its key. Only a path is sure to be meant for browsers to see.
  const isPath = /^\/(?!\/)/.test(collectorSettings(familyOf(log)?.options.collector).url ?? '');

  return (policy) => {
    const sources = SCRIPT_DIRECTIVES.map((directive) => policy?.match(directive)?.[0]).find(Boolean);
    const nonce = sources?.match(/'nonce-([\w+/=-]+)'/)?.[1];
    const mayRun = !sources || nonce || allowsAnyInlineScript(sources);
    const script = earlyErrors && mayRun ? earlyErrorScript(isPath ? log : undefined, { nonce }) : '';
    return correlationMeta() + script;
  };
}

const allowsAnyInlineScript = (sources: string): boolean =>
  sources.includes("'unsafe-inline'") && !/'sha\d+-|'strict-dynamic'/.test(sources);
