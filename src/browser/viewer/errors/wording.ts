// How a group is named, so that it can be told from the others.
import type { LogRecord } from '../../../shared/record/record.js';
import type { ErrorGroup, Whereabouts } from '../../../shared/wire/read-api.js';
import { errorLine, titleOf } from '../parts/record-text.js';

export interface Wording {
  title: string;
  /** Where it happens, and then what logged it. */
  facts: [label: string, text: string][];
}

const TITLE_CHARACTERS = 300;
const WHEREABOUTS = { source: 'in', request: 'request', element: 'click', page: 'page' };
/** About as much of a title as a narrow row shows. */
const VISIBLE_CHARACTERS = 60;

export function wordingOf(record: LogRecord, where: Whereabouts): Wording {
  const error = errorLine(record.exception ?? {});
  // With no error to name, a failed request or a dead click is named for what it was aimed at.
  const subject = error ? undefined : (where.request ?? where.element);
  const facts: Wording['facts'] = [];
  for (const [key, label] of Object.entries(WHEREABOUTS)) {
    const text = where[key as keyof Whereabouts];
    if (text && text !== subject) facts.push([label, text]);
  }
  facts.push(['app', record.appName]);
  if (error && titleOf(record) !== record.exception?.message) facts.push(['', titleOf(record)]);
  const title = error || [titleOf(record), subject].filter(Boolean).join(': ');
  return { title: title.slice(0, TITLE_CHARACTERS), facts };
}

/** Groups that would still read alike also show their fingerprints. */
export function distinctWordings(groups: ErrorGroup[]): Wording[] {
  const wordings = groups.map(({ latest, where }) => wordingOf(latest.record, where));
  const readings = wordings.map(({ title, facts }) => `${title.slice(0, VISIBLE_CHARACTERS)} ${facts}`);
  for (const [index, reading] of readings.entries())
    if (readings.indexOf(reading) !== readings.lastIndexOf(reading))
      wordings[index]!.facts.push(['group', groups[index]!.fingerprint]);
  return wordings;
}
