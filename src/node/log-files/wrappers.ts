// Finds records inside what journald, a shipper or a log platform has put around them. A record is recognised
// wherever it stands, as an object or as text, so a wrapper need not be known by name.
import { parseExact, stringifyExact } from '../../shared/formats/exact-json.js';
import { attempt } from '../../shared/guards/diagnostics.js';
import { isLiteral } from '../../shared/guards/safe-access.js';
import type { Fields } from '../../shared/record/record.js';
import { faultOf } from '../../shared/wire/validate.js';

/** The key that marks a record, perhaps escaped by further wrappers. */
const RECORD_MARK = /"emLog\\*"+\s*:/;
/** A CSV field doubles its quotes, and JSON and logfmt escape them. The end is optional, so that no text is read twice. */
const QUOTED_OBJECT = /"\{\s*""(?:[^"]|"")*"?|"\{\s*\\"(?:[^"\\]|\\.)*"?/g;

/** Whether an object is meant as a record, even an invalid one, and not as the wrapper of one. */
export function isMeantAsRecord(value: Fields): boolean {
  if (!('emLog' in value || ('severity' in value && 'appName' in value))) return false;
  // A platform may copy some of a record's fields beside its text, and syslog has fields of the same names.
  const holdsOriginal = (member: unknown): boolean =>
    typeof member === 'string' &&
    RECORD_MARK.test(member) &&
    (!('emLog' in value) || (typeof value.time === 'string' && member.includes(value.time)));
  return !Object.values(value).some(holdsOriginal) || !faultOf(value);
}

const isJournalEntry = (value: Fields): boolean => '__CURSOR' in value || '__REALTIME_TIMESTAMP' in value;

/** The texts in a JSON object that hold records, with every digit. */
export function textsWrappedIn(json: string): string[] {
  const wrapper = parseExact(json) as Fields;
  const texts = textsIn(wrapper);
  // A service's journal also has its banners and systemd's own messages, which are no faults.
  const message = !texts.length && isJournalEntry(wrapper) ? asText(wrapper.MESSAGE) : undefined;
  return message === undefined ? texts : [message];
}

/** Why an object that holds no record is a fault. */
export const faultOfOtherObject = (value: Fields): string =>
  isJournalEntry(value) && value.MESSAGE === null
    ? 'journalctl has left out a long message; run it with --all'
    : 'not an emLog record: it has no emLog field';

/** journald writes a message as a list of bytes if it has a control character. */
function asText(value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  return Array.isArray(value) && value.every(isByte) ? Buffer.from(value).toString() : undefined;
}

function textsIn(value: unknown): string[] {
  const text = asText(value);
  if (text !== undefined) return RECORD_MARK.test(text) ? [text] : [];
  if (Array.isArray(value)) return value.flatMap(textsIn);
  if (!isLiteral(value)) return [];
  const fields = value as Fields;
  return isMeantAsRecord(fields)
    ? [stringifyExact(fields)]
    : withoutCopies(Object.values(fields).map(textsIn));
}

const isByte = (value: unknown): boolean => typeof value === 'number' && value >= 0 && value <= 255;

/** A wrapper may hold one record in two of its fields, as text and parsed. Equal records in one list all stay. */
function withoutCopies(textsByField: string[][]): string[] {
  const holders = textsByField.filter((texts) => texts.length);
  if (holders.length < 2) return holders.flat();
  const seen = new Set<string>();
  return holders.flatMap((texts) => {
    const fresh = texts.filter((text) => !seen.has(identityOf(text)));
    for (const text of fresh) seen.add(identityOf(text));
    return fresh;
  });
}

function identityOf(text: string): string {
  const record = attempt(() => JSON.parse(text.slice(text.indexOf('{'))) as Fields);
  return record?.emLog
    ? JSON.stringify(record.id ?? [record.time, record.correlationId, record.code, record.message])
    : text;
}

/** The texts that hold records among the quoted fields of a line that is not JSON, such as a row of CSV. */
export function textsQuotedIn(line: string): string[] {
  if (!RECORD_MARK.test(line)) return [];
  const fields = Array.from(line.matchAll(QUOTED_OBJECT), ([quoted]) =>
    /^"\{\s*"/.test(quoted)
      ? quoted.slice(1, -1).replaceAll('""', '"')
      : attempt(() => JSON.parse(quoted) as string),
  );
  const texts = fields.map(textsIn);
  return line.trimStart().startsWith('[') ? texts.flat() : withoutCopies(texts);
}
