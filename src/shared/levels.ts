import { rankOf, SEVERITIES } from './record.js';

/** Later rules outrank earlier ones. */
export type LevelRules = [loggerName: RegExp, rank: number][];

export const LEVEL_SYNTAX = `${/* @__PURE__ */ SEVERITIES.join(', ')} or silent, or rules like warn,db.*=debug`;

const DEFAULT_RANK = 2;
const SILENT_RANK = 5;

/** Reads `warn,shop.db.*=debug`. A name also covers the loggers below it. Undefined if a level is unknown. */
export function parseLevels(text: string): LevelRules | undefined {
  const rules: LevelRules = [];
  for (const rule of text.split(',')) {
    const [level = '', name = '*'] = rule
      .trim()
      .split(/\s*=\s*/)
      .reverse();
    // LOG_LEVEL is often set with other loggers in mind.
    const severity = level.toLowerCase().replace('warning', 'warn').replace('fatal', 'error');
    const rank = severity === 'silent' ? SILENT_RANK : rankOf(severity);
    if (rank < 0) return undefined;
    const pattern = name
      .replace(/\.\*$/, '')
      .replace(/[^\w*]/g, '\\$&')
      .replace(/\*/g, '.*');
    rules.push([new RegExp(`^${pattern}(\\.|$)`), rank]);
  }
  return rules;
}

export function leastRankFor(loggerName: string, rules: LevelRules): number {
  let least = DEFAULT_RANK;
  for (const [pattern, rank] of rules) if (pattern.test(loggerName)) least = rank;
  return least;
}
