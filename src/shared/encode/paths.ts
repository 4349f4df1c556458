// The paths that the encoder builds, such as `$.user.email`, and the app's rules that match them.
import { wildcards } from './text.js';

/** Stands for a dot inside a key, so that `*` can match a key such as `ann@example.com`. */
const INNER_DOT = '\0';

export const pathTo = (path: string, key: string): string => `${path}.${key.replaceAll('.', INNER_DOT)}`;

export const lastKeyOf = (path: string): string => path.split('.').pop()!.replaceAll(INNER_DOT, '.');

/** Rewrites a rule's brackets as dots: `[*].a["b-c"]` becomes `*.a.b-c`. */
const withDots = (rule: string): string => rule.replace(/\[["']?(.*?)["']?]/g, '.$1').replace(/^\./, '');

/**
 * Matches the paths that these rules name. A key with dots counts as one key, and also as several. Where a value
 * has been moved, its path has another `$`, so that a rule may start at either top: `$.err$.email`. Each of a
 * call's leftover `args` is a top too.
 */
export function pathPattern(rules: readonly string[]): RegExp | undefined {
  const patterns = rules.flatMap((rule) =>
    ['.', `.${INNER_DOT}`].map((separators) =>
      wildcards(withDots(rule), `[^${separators}]*`).replaceAll('\\.', `\\$?[${separators}]`),
    ),
  );
  return patterns.length
    ? new RegExp(`(?:\\$|^\\$\\._?args\\.\\d+)\\.(?:${patterns.join('|')})\\$?$`)
    : undefined;
}
