import { wildcards } from '../encode/text.js';
import { expectOption, warnOnce } from '../guards/diagnostics.js';
import { RANK, SEVERITIES } from '../record/record.js';

/** Later rules outrank earlier ones. */
export type LevelRules = [loggerName: RegExp, rank: number][];

/** The level `silent` ranks above every severity. */
export const SILENT_RANK = RANK.error + 1;

/** Reads `warn,shop.db.*=debug`. A name also covers the loggers below it. Throws if a level is unknown. */
export function parseLevels(text: string): LevelRules {
  const levels = [...SEVERITIES, 'silent'];
  return `${text}`.split(',').map((rule) => {
    const [level, name = '*'] = rule
      .split('=')
      .map((part) => part.trim())
      .reverse();
    // LOG_LEVEL is often set with other loggers in mind, so their names for two levels are understood.
    const ownName = level!.toLowerCase().replace('warning', 'warn').replace('fatal', 'error');
    expectOption(levels.includes(ownName), 'level', `${levels.join(', ')} or rules like warn,db.*=debug`);
    const rank = levels.indexOf(ownName);
    return [new RegExp(`^${wildcards(name.replace(/\.\*$/, ''), '.*')}(\\.|$)`), rank];
  });
}

/** A bad value here is not the app's mistake, so it does not stop the app. */
export function levelsFromEnvironment(text?: string | null): LevelRules {
  try {
    if (text) return parseLevels(text);
  } catch (thrown) {
    warnOnce(`the level "${text}" is ignored`, `(${(thrown as Error).message})`);
  }
  return [];
}

/** The least rank that the logger of this name writes. */
export const leastRankFor = (loggerName: string, rules: LevelRules): number =>
  rules.reduce((least, [pattern, rank]) => (pattern.test(loggerName) ? rank : least), RANK.info as number);
