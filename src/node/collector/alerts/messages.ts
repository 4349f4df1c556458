// The JSON of an alert. Chat services show its `text`, and the other fields are for programs.
import type { LogRecord } from '../../../shared/record/record.js';
import type { Whereabouts } from '../../../shared/wire/read-api.js';
import { VIEWER_PATH } from '../routes/viewer-path.js';
import type { DueAlert } from './outbox.js';

const LONGEST_TEXT = 300;
const HEADINGS = { new: 'New error', regressed: 'Regression' };

/** Slack asks for the three entities. It has no escape for the rest, so they become characters that look alike. */
const REPLACEMENTS: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '*': '∗',
  '`': 'ˋ',
  '~': '∼',
  '|': '∣',
};
const ZERO_WIDTH_SPACE = '\u200b';
/** The gaps in a mention, a channel's name, a Markdown link, and what would be made a link. */
const GAPS_TO_BREAK = /(?<=@)|(?<=(?:^|\s)#)|(?<=\])(?=\()|(?<=:)(?=\/\/)|(?<=\bwww)(?=\.)/gi;
/** An underscore inside a word, as in a name, is not emphasis. */
const EMPHASIS = /(?<![\p{L}\d])_|_(?![\p{L}\d])/gu;

const shortened = (text: string): string =>
  text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT).replace(/\p{Cs}$/u, '')}…` : text;

/** One line that a chat service shows as it is, with no mention, link or markup. */
export const asPlainText = (text: string): string =>
  shortened(text)
    .replace(/[\p{Cc}\p{Cf}\s]+/gu, ' ')
    .replace(/[&<>*`~|]/g, (character) => REPLACEMENTS[character]!)
    .replace(EMPHASIS, 'ˍ')
    .replace(GAPS_TO_BREAK, ZERO_WIDTH_SPACE);

const errorsLink = (publicUrl: string | undefined, query = ''): string | undefined =>
  publicUrl && `${publicUrl.replace(/\/$/, '')}${VIEWER_PATH}?view=errors${query}`;

const lines = (...texts: (string | undefined)[]): string => texts.filter(Boolean).join('\n');

function errorOf({ exception, message, code }: LogRecord): string {
  const thrown = [exception?.name, exception?.message].filter(Boolean).join(': ');
  return thrown || message || code || 'Error';
}

/** `about` is left out once the record has been deleted. */
export function alertMessage(
  { id, event, fingerprint }: DueAlert,
  about: { record: LogRecord; where: Whereabouts } | undefined,
  publicUrl?: string,
): object {
  const link = errorsLink(publicUrl, `&group=${fingerprint}`);
  const linkLine = link ?? `Group: ${fingerprint}`;
  if (!about) return { text: lines(HEADINGS[event], linkLine), id, event, fingerprint, link };

  const { record, where } = about;
  const error = shortened(errorOf(record));
  const [appName, appVersion] = [shortened(record.appName), shortened(record.appVersion)];
  const labelled = (label: string, text?: string) => text && `${label}: ${asPlainText(text)}`;
  const text = lines(
    labelled(`${HEADINGS[event]} in ${asPlainText(`${appName} ${appVersion}`)}`, error),
    labelled('Request', where.request),
    labelled('Source', where.source),
    labelled('Page', where.page),
    labelled('Element', where.element),
    linkLine,
  );
  return { text, id, event, fingerprint, error, appName, appVersion, where, link };
}

export function summaryMessage(alerts: DueAlert[], publicUrl?: string): object {
  const regressed = alerts.filter(({ event }) => event === 'regressed').length;
  const counts = { new: alerts.length - regressed, regressed };
  const link = errorsLink(publicUrl);
  const heading = `${alerts.length} more, too many to send one by one: ${counts.new} new and ${regressed} regressed.`;
  return { text: lines(heading, link), id: `${alerts[0]!.id}-summary`, event: 'summary', counts, link };
}
