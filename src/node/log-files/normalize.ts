// Other spellings of a record, as other languages' loggers and people's scripts write it.
import { FREE_MESSAGE_CODE } from '../../shared/catalog/logger-types.js';
import { ExactNumber, parseExact, stringifyExact } from '../../shared/formats/exact-json.js';
import { isLiteral } from '../../shared/guards/safe-access.js';
import { toCorrelationId } from '../../shared/record/ids.js';
import { CODE, isSeverity, RANK, rankOf, type Fields } from '../../shared/record/record.js';
import { ULID } from '../../shared/wire/validate.js';

/** Each takes a field's value and gives it as emLog spells it, or as it was if that would be a guess. */
type Respell = (value: unknown) => unknown;

const SEVERITY_NAMES = new Map([
  ['verbose', 'trace'],
  ['information', 'info'],
  ['notice', 'info'],
  ['warning', 'warn'],
  ['err', 'error'],
  ['severe', 'error'],
  ['critical', 'error'],
  ['fatal', 'error'],
]);
/** A time with no zone is left alone: it may be anybody's local time. */
const ZONED_TIME =
  /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(:\d\d)?(?:[.,](\d+))? ?(?:Z|UTC|GMT|([+-]\d\d):?(\d\d)?)$/i;
/** From 2001 to 2286, in seconds, milliseconds, microseconds or nanoseconds. */
const EPOCH_TIME = /^([1-9]\d{9})(?:\.(\d+)|((?:\d{3}){0,3}))$/;

const isNumber = (value: unknown): boolean => typeof value === 'number' || value instanceof ExactNumber;
const isMap = (value: unknown): value is Fields => isLiteral(value) && !Array.isArray(value);
const asText = (value: unknown): string => (typeof value === 'string' ? value : stringifyExact(value));
const numberAsText: Respell = (value) => (isNumber(value) ? String(value) : value);
const trimmed = (value: unknown): string =>
  typeof value === 'string' || isNumber(value) ? String(value).trim() : '';

function respellTime(value: unknown): unknown {
  const milliseconds = (fraction = ''): string => fraction.padEnd(3, '0').slice(0, 3);
  const epoch = EPOCH_TIME.exec(trimmed(value));
  if (epoch) return new Date(Number(epoch[1] + milliseconds(epoch[2] ?? epoch[3]))).toISOString();

  const [, day, minute, second = ':00', fraction, hours = '+00', minutes = '00'] =
    ZONED_TIME.exec(trimmed(value)) ?? [];
  // `Date` would roll 30 February over into March.
  if (!day || !new Date(day).toJSON()?.startsWith(day)) return value;
  return new Date(`${day}T${minute}${second}.${milliseconds(fraction)}${hours}:${minutes}`).toJSON() ?? value;
}

function respellSeverity(value: unknown): unknown {
  const severity = trimmed(value).toLowerCase();
  return isSeverity(severity) ? severity : (SEVERITY_NAMES.get(severity) ?? value);
}

function respellException(value: unknown): unknown {
  if (typeof value === 'string') return { name: 'Error', message: value.split('\n')[0], stack: value };
  if (!isMap(value)) return value;
  return Object.fromEntries(
    Object.entries(value).filter(([key, field]) => field !== null || !/^(name|message|stack)$/.test(key)),
  );
}

const respellContext: Respell = (value) =>
  isMap(value)
    ? Object.fromEntries(Object.entries(value).map(([key, field]) => [key, asText(field)]))
    : value;

/** In the order of a record. The type's data stands before `context`. */
const FIELDS = new Map<string, Respell>([
  ['emLog', (value) => (/^1(\.0)?$/.test(trimmed(value)) ? '1.0' : value)],
  ['index', numberAsText],
  ['time', respellTime],
  ['code', (value) => (CODE.test(trimmed(value)) ? trimmed(value) : value)],
  ['message', asText],
  ['severity', respellSeverity],
  ['logger', numberAsText],
  ['team', numberAsText],
  ['appName', numberAsText],
  ['appVersion', numberAsText],
  ['correlationId', (value) => toCorrelationId(trimmed(value)) ?? value],
  ['instanceId', numberAsText],
  ['userId', numberAsText],
  ['context', respellContext],
  ['exception', respellException],
  ['id', (value) => trimmed(value).toUpperCase()],
]);

/** A record's JSON as emLog 1.0 spells it, and the names of the fields that had to change. */
export function normalizeRecord(text: string): { record: Fields; changed: string[] } {
  const given = parseExact(text) as Fields;
  const filled = fillIn(given);
  const record: Fields = {};
  for (const [field, respell] of FIELDS) {
    const { code } = record;
    if (field === 'context' && isCode(code) && filled[code] != null) record[code] = filled[code];
    if (filled[field] != null) record[field] = respell(filled[field]);
  }
  const differs = (field: string): boolean =>
    record[field] !== given[field] && stringifyExact([record[field]]) !== stringifyExact([given[field]]);
  return { record, changed: [...FIELDS.keys()].filter(differs) };
}

const isCode = (value: unknown): value is string => typeof value === 'string' && CODE.test(value);

/** Gives a record the logger's own defaults, and moves to `context` what has no place at the root. */
function fillIn(given: Fields): Fields {
  const filled: Fields = { ...given, logger: given.logger ?? given.appName };
  if (rankOf(respellSeverity(given.severity)) >= RANK.info) filled.code ??= FREE_MESSAGE_CODE;

  const isOwnData = (key: string): boolean => isCode(key) && key === trimmed(filled.code);
  const extraFields = Object.entries(given).filter(([key]) => !FIELDS.has(key) && !isOwnData(key));
  if (/^(fatal|critical)$/i.test(trimmed(given.severity))) extraFields.push(['fatal', 'true']);
  if (given.id != null && !ULID.test(trimmed(given.id).toUpperCase())) {
    extraFields.push(['originalId', given.id]);
    filled.id = undefined;
  }

  const context = given.context ?? {};
  if (extraFields.length && isMap(context)) {
    const merged = new Map(Object.entries(context));
    for (const [givenKey, value] of extraFields) {
      let key = givenKey;
      while (merged.has(key)) key = `_${key}`;
      merged.set(key, value);
    }
    filled.context = Object.fromEntries(merged);
  }
  return filled;
}
