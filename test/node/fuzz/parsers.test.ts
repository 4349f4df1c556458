import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readRows } from '../../../src/node/collector/ingest/row.js';
import { decodeMappings } from '../../../src/node/collector/source-maps/mappings.js';
import { readSourceMap } from '../../../src/node/collector/source-maps/source-map.js';
import { normalizeRecord } from '../../../src/node/log-files/normalize.js';
import { createSplitter } from '../../../src/node/log-files/splitter.js';
import { stringifyExact } from '../../../src/shared/formats/exact-json.js';
import { attempt } from '../../../src/shared/guards/diagnostics.js';
import { frameLines, parseStack } from '../../../src/shared/record/stack.js';
import { parseBatch } from '../../../src/shared/wire/batch.js';
import { parseQuery, QueryError } from '../../../src/shared/wire/query.js';
import { sampleLine } from '../../support/cli.js';
import { damaged, fuzzing, jsonNoise, oddLine, oddQuery, oddStack, textOf } from '../../support/fuzz.js';
import { parseRecord } from '../../support/records.js';

const [first, last] = ['first', 'last'].map((message) => sampleLine({ message }));
const asText = (line) => JSON.stringify({ MESSAGE: line });
const WRAPPERS = [
  (line) => line,
  asText,
  (line) => asText(asText(line)),
  (line) => `1,"${line.replaceAll('"', '""')}"`,
];

function recordsIn(text) {
  const splitter = createSplitter();
  return [...splitter.push(text), ...splitter.end()].filter(({ kind }) => kind === 'record');
}

test('in a batch, a damaged line is rejected or fits the schema, and costs no neighbour', () => {
  const property = fc.property(damaged(oddLine, jsonNoise), (line) => {
    const { records, rejected } = parseBatch(`${first}\n${line}\n${last}`);
    expect([records[0].line, records.at(-1).line]).toEqual([first, last]);
    expect(records.length + rejected.length).toBeGreaterThanOrEqual(3);
    for (const { record } of records) parseRecord(stringifyExact(record));
  });
  fc.assert(property, fuzzing(300));
});

test('in a log file, a valid record reads the same in any wrapper', () => {
  const property = fc.property(oddLine, fc.constantFrom(...WRAPPERS), (line, wrap) => {
    expect(recordsIn(`${wrap(line)}\n`).map(({ text }) => text)).toEqual([line]);
  });
  fc.assert(property, fuzzing(200));
});

test('in a log file, a damaged line costs no neighbour, and whatever is read can be normalised', () => {
  const wrapped = fc.tuple(oddLine, fc.constantFrom(...WRAPPERS)).map(([line, wrap]) => wrap(line));
  const property = fc.property(damaged(wrapped, jsonNoise), (line) => {
    const texts = recordsIn(`${first}\n${line}\n${last}\n`).map(({ text }) => text);
    expect([texts[0], texts.at(-1)]).toEqual([first, last]);
    texts.forEach(normalizeRecord);
  });
  fc.assert(property, fuzzing(300));
});

test('any stack gives frames from its own text, and its error gets a fingerprint', () => {
  const property = fc.property(oddStack, oddStack, (stack, message) => {
    for (const { file } of parseStack(stack)) expect(stack).toContain(file);
    for (const line of frameLines(stack, message)) expect(stack).toContain(line);
    const { rows } = readRows(sampleLine({ exception: { name: 'Error', message, stack } }));
    expect(rows[0].fingerprint).toMatch(/^\w+$/);
  });
  fc.assert(property, fuzzing(500));
});

test('any query is cut into terms that cover it, or is refused at a place within it', () => {
  const property = fc.property(oddQuery, (query) => {
    let terms;
    try {
      terms = parseQuery(query);
    } catch (error) {
      expect(error).toBeInstanceOf(QueryError);
      return error.position >= 0 && error.position <= query.length;
    }
    const covered = terms.map(({ start, end }) => query.slice(start, end)).join('');
    return covered.replace(/\s/g, '') === query.replace(/\s/g, '');
  });
  fc.assert(property, fuzzing(1000));
});

test('mappings decode as the trace-mapping library decodes them', () => {
  const change = fc.constantFrom('A', 'C', 'E', 'Q', 'gB', 'w+B');
  // A segment has 1, 4 or 5 numbers. The first is never 0 here, as two at one column have no right answer.
  const segment = fc
    .tuple(fc.constantFrom('C', 'I', 'gB'), fc.constantFrom(0, 3, 4), fc.tuple(change, change, change))
    .map(([column, more, changes]) => [column, ...['A', ...changes].slice(0, more)].join(''));
  const mappings = fc.array(fc.array(segment), { maxLength: 3 }).map((lines) => lines.join(';'));
  const property = fc.property(mappings, fc.nat(3), fc.nat(60), (text, line, column) => {
    const map = new TraceMap({ version: 3, sources: ['a'], names: [], mappings: text });
    const theirs = originalPositionFor(map, { line: line + 1, column });
    const expected = theirs.source ? { source: 0, line: theirs.line - 1, column: theirs.column } : undefined;
    expect(decodeMappings(text)(line, column)).toEqual(expected);
  });
  fc.assert(property, fuzzing(500));
});

test('a source map that is accepted can be asked for any position', () => {
  const path = textOf(['../', '/', 'a.ts', 'webpack://', 'file:', 'https://', '?', '#', '%', '\\', ':'], 5);
  const plain = fc.record(
    {
      version: fc.constant(3),
      sources: fc.array(fc.option(path), { maxLength: 3 }),
      mappings: fc.string({ unit: fc.constantFrom(...'ACDEg/+,;', 'AAAA,'), maxLength: 30 }),
      sourceRoot: fc.option(path),
      sourcesContent: fc.array(fc.option(fc.constant('a\nb')), { maxLength: 3 }),
      ignoreList: fc.jsonValue({ maxDepth: 1 }),
      file: fc.jsonValue({ maxDepth: 1 }),
    },
    { requiredKeys: ['version', 'sources', 'mappings'] },
  );
  const section = fc.record({ offset: fc.record({ line: fc.nat(2), column: fc.nat(9) }), map: plain });
  const text = fc
    .oneof(plain, fc.record({ sections: fc.array(section, { maxLength: 3 }) }))
    .map((map) => JSON.stringify(map));
  let resolved = 0;
  const property = fc.property(fc.oneof(text, damaged(text, jsonNoise)), (json) => {
    const map = attempt(() => readSourceMap(json));
    const found = [1, 2, 3]
      .flatMap((line) => [1, 9, 1e9].map((column) => map?.(line, column)))
      .filter(Boolean);
    resolved += found.length;
    return found.every(({ file, line, column }) => typeof file === 'string' && line >= 1 && column >= 1);
  });
  fc.assert(property, fuzzing(500));
  expect(resolved).toBeGreaterThan(50);
});
