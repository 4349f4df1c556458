// Where `import` writes and `query` reads: a store of the collector's, or a running collector.
import { Command, Option } from 'commander';
import { defaultStore, STORE_SYNTAX } from '../collector/stores/open.js';

const HTTP = /^https?:\/\//i;

export interface LocationFlags {
  store?: string;
  url?: string;
}

export const withLocation = (command: Command): Command =>
  command
    .addOption(
      new Option('--store <store>', `${STORE_SYNTAX}; sqlite:emlog.db unless given`).env('EMLOG_STORE'),
    )
    .option('--url <url>', 'a running collector, in place of a store');

/** A collector's URL, or a store's spec. A URL is also understood after `--store`. */
export function locationOf({ store, url }: LocationFlags): URL | string {
  const spec = url ?? store ?? defaultStore();
  return url === undefined && !HTTP.test(spec) ? spec : collectorUrl(spec, '--url');
}

/** Throws, with the name of the flag or option, unless the text is a URL that a collector could have. */
export function collectorUrl(text: string, name: string): URL {
  if (!HTTP.test(text) || !URL.canParse(text))
    throw new Error(`${name} must be a URL such as http://127.0.0.1:4319`);
  const parsed = new URL(text);
  if (parsed.username || parsed.password) throw new Error(`${name} must not hold a user name or a password`);
  return parsed;
}

/** For messages, without the key that the query may hold. */
export const showUrl = ({ origin, pathname }: URL): string => origin + pathname;

/** Where a collector's routes begin, whether it was named by that or by a route, such as the viewer's. */
export const baseOf = (collector: URL): string =>
  showUrl(collector).replace(/(\/v1\/(emlog|viewer))?\/?$/, '');

/** EMLOG_TOKEN may list several tokens. A token may itself hold a comma, so they are parted by a comma and a space. */
export const splitTokens = (text: string): string[] => text.split(/,\s+/);
