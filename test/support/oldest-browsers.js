// The oldest browsers that the manual promises, and what MDN's compatibility data says that they lack.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { installAside } from './install-aside.js';

const folder = installAside('@mdn/browser-compat-data@8.1.9');
const { api, javascript } = createRequire(join(folder, 'package.json'))('@mdn/browser-compat-data');

const manual = readFileSync(new URL('../../docs/reference/browser.md', import.meta.url), 'utf8');
const [, safari, chrome, firefox] = /Safari ([\d.]+), Chrome (\d+) and Firefox (\d+)/
  .exec(manual)
  .map(Number);
const OLDEST = { safari, safari_ios: safari, chrome, firefox };

const isPlainSupport = (support, version) =>
  !support.flags &&
  !support.prefix &&
  !support.alternative_name &&
  versionOf(support.version_added) <= version &&
  !(versionOf(support.version_removed) <= version);

/** A version may be `false`, `'preview'` or a bound such as `'≤37'`. The first two give NaN. */
const versionOf = (text) => parseFloat(String(text).replace('≤', ''));

const isMissing = ({ __compat: compat }) =>
  compat !== undefined &&
  Object.entries(OLDEST).some(
    ([browser, version]) =>
      ![compat.support[browser] ?? []].flat().some((each) => isPlainSupport(each, version)),
  );

/** Each global, and each `Owner.member`, that one of the oldest browsers lacks. */
export const NEWER_APIS = new Set(
  [api, javascript.builtins].flatMap(Object.entries).flatMap(([owner, members]) => [
    ...(isMissing(members) ? [owner] : []),
    ...Object.entries(members)
      .filter(([, member]) => isMissing(member))
      .map(([name]) => `${owner}.${name.replace(/_static$/, '')}`),
  ]),
);
