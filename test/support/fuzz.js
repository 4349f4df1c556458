// Seeded makers of odd input. For a longer or another run, set FUZZ_SCALE (1) and FUZZ_SEED (1).
import fc from 'fast-check';
import { parseBatch } from '../../src/shared/wire/batch.js';
import { APP } from './records.js';

export const fuzzing = (runs) => ({
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: runs * Number(process.env.FUZZ_SCALE ?? 1),
});

/** Texts that are made of these pieces, and now and then of any others. */
export const textOf = (pieces, maxLength = 12) =>
  fc
    .array(
      fc.oneof(
        { weight: 8, arbitrary: fc.constantFrom(...pieces) },
        fc.string({ unit: 'binary', maxLength: 3 }),
      ),
      {
        maxLength,
        size: 'max',
      },
    )
    .map((parts) => parts.join(''));

/** `text` with a few stretches cut, doubled or replaced by noise. */
export const damaged = (text, noise) =>
  fc
    .tuple(text, fc.array(fc.tuple(fc.nat(), fc.integer({ min: -20, max: 20 }), noise), { maxLength: 3 }))
    .map(([whole, edits]) =>
      edits.reduce((edited, [place, length, insert]) => {
        const at = place % (edited.length + 1);
        return edited.slice(0, at) + insert + edited.slice(Math.max(0, at + length));
      }, whole),
    );

export const jsonNoise = textOf([...'{}[]",:\\ \r\0\x1e\ufeff', '\\u', 'null', '1e9', '"emLog":', '{"'], 3);

export const oddStack = textOf(
  [
    ...['\n', '\r\n', '\n    at ', ' (', ')', '@', ':1:2', ':0:0', ':99999999999:1', 'async ', 'eval at '],
    ...[
      'f',
      'https://example.com/app.js',
      'file:///C:/a b/app.js',
      'node_modules/',
      '<anonymous>',
      '%',
      '//[',
      '?#',
    ],
    '\n    at f (https://example.com/app.js:1:2)',
  ],
  20,
);

const oddText = textOf(
  [
    ...'"\'\\\0\n\t\x1b\x85\u2028\u202e\ud800%_*.:=İß',
    '😀',
    'loan',
    '$&',
    '\\N',
    '<b>',
    '{"emLog":"1.0"}',
    '1e3',
  ],
  5,
);

/** Names that our readers look for, and names that every object has. */
const KEYS = [
  ...[
    'name',
    'message',
    'stack',
    'cause',
    'errors',
    'componentStack',
    'id',
    'count',
    'url',
    'method',
    'status',
  ],
  ...[
    'sessionId',
    'spanId',
    'fatal',
    'userAgent',
    'breadcrumbs',
    'durationMs',
    'record',
    'emLog',
    'a.b',
    'a_b',
    '',
  ],
  ...['__proto__', 'constructor', 'toString', 'valueOf', 'toJSON', 'length'],
];
const NUMBERS = [
  '0',
  '-0',
  '7',
  '-1',
  '1.50',
  '1E3',
  '1e999',
  '-1e-999',
  '2147483647',
  '9007199254740993',
  '9'.repeat(400),
];

// These give JSON as text, since no JavaScript value is written as 1e999, or with a key twice.
const quoted = (text) => text.map((value) => JSON.stringify(value));
const keyJson = quoted(fc.oneof({ weight: 9, arbitrary: fc.constantFrom(...KEYS) }, oddText));
const textJson = quoted(fc.oneof(oddText, oddStack));
const objectJson = (members) => `{${members.map(([key, value]) => `${key}:${value}`)}}`;
const objectOf = (value) => fc.array(fc.tuple(keyJson, value), { maxLength: 4 }).map(objectJson);
const withKeys = (values, requiredKeys = []) =>
  fc
    .record(values, { requiredKeys })
    .map((fields) => objectJson(Object.entries(fields).map(([key, value]) => [`"${key}"`, value])));

const { anyJson } = fc.letrec((tie) => ({
  anyJson: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(textJson, fc.constantFrom(...NUMBERS, 'null', 'true')),
    objectOf(tie('anyJson')),
    fc.array(tie('anyJson'), { maxLength: 3 }).map((items) => `[${items}]`),
    withKeys({ message: textJson, name: tie('anyJson'), stack: tie('anyJson'), cause: tie('anyJson') }, [
      'message',
    ]),
    fc.constant(`${'{"message":"","cause":'.repeat(100)}0${'}'.repeat(100)}`),
  ),
}));

const TIMES = [
  '0000-01-01T00:00:00.000Z',
  '1969-12-31T23:59:59.999Z',
  '2016-12-31T23:59:60.500Z',
  '9999-12-31T23:59:60.999Z',
];
const nameJson = quoted(fc.oneof(fc.constant('app'), oddText.filter(Boolean)));
const codeJson = quoted(
  fc.constantFrom(
    'locpip001',
    '000000000',
    ...Array.from({ length: 12 }, (_, index) => `puilog${String(index + 1).padStart(3, '0')}`),
  ),
);

const oddFields = withKeys(
  {
    severity: quoted(fc.constantFrom('error', 'trace', 'warn')),
    time: quoted(fc.constantFrom(...TIMES, '2025-03-01T12:00:00.000Z')),
    ...{ appName: nameJson, appVersion: nameJson, logger: nameJson, index: nameJson },
    ...{ message: textJson, userId: textJson, instanceId: textJson },
    context: objectOf(textJson),
    exception: withKeys({
      name: textJson,
      message: textJson,
      stack: textJson,
      cause: anyJson,
      errors: anyJson,
      status: anyJson,
    }),
  },
  ['severity', 'time', 'appName', 'appVersion', 'logger'],
);

let made = 0;

/** A valid record as a line, with an id of its own, and all else as odd as the schema allows. */
export const oddLine = fc.tuple(oddFields, codeJson, objectOf(anyJson)).map(([fields, code, data]) => {
  made++;
  const envelope = {
    emLog: '1.0',
    team: APP.team,
    correlationId: 'a'.repeat(32),
    id: String(made).padStart(26, '0'),
  };
  return `${JSON.stringify(envelope).slice(0, -1)},"code":${code},${code}:${data},${fields.slice(1)}`;
});

/** Lines that a collector accepts: odd ones, and damaged ones that are still valid. No id is there twice. */
export function acceptedLines(runs) {
  const lines = fc.sample(fc.oneof(oddLine, damaged(oddLine, jsonNoise)), fuzzing(runs));
  const { records } = parseBatch(lines.join('\n'));
  const byId = new Map(
    records.filter(({ record }) => record.id).map(({ record, line }) => [record.id, line]),
  );
  return [...byId.values()];
}

export const oddQuery = textOf(
  [
    ...' ""\'\\*-=:<>!.%_()\0',
    ' ',
    'loan',
    'message',
    'exception.name',
    '__proto__',
    '7',
    '1e999',
    ' OR ',
    'İ',
    '😀',
  ],
  8,
);
