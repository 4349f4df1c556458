// The records that the logger writes about itself, and what the app's processors may do to them.
import { describe, expect, test } from 'vitest';
import { DROPPED_RECORDS, REPEATED_ERROR } from '../../../src/shared/catalog/logger-types.js';
import { buildLogger } from '../../../src/shared/logger/logger.js';
import { APP, parseRecord } from '../../support/records.js';

const CONTEXT = { sessionId: 's-1', url: 'https://shop.test/patients/ann' };

function start(processors) {
  const records = [];
  const scope = { correlationId: 'a'.repeat(32), context: CONTEXT };
  let report;
  const transports = (host) => {
    report = host.report;
    return [{ write: (line) => records.push(parseRecord(line)) }];
  };
  const log = buildLogger({ ...APP, processors }, { baseScope: () => scope, transports });
  return { log, report, records };
}

function removeUrl(record) {
  delete record.context.url;
}

function emptyInPlace(object) {
  for (const [key, value] of Object.entries(object)) {
    if (typeof value === 'object') emptyInPlace(value);
    delete object[key];
  }
}

describe.each([
  [DROPPED_RECORDS, { count: 3, reasons: { overflow: 3 } }],
  [REPEATED_ERROR, { count: 7, code: 'puilog001', message: 'failed' }],
])('the report $message', (type, counts) => {
  test.each([
    ['there is no processor', [], CONTEXT],
    ['a processor removes the URL', [removeUrl], { sessionId: 's-1' }],
    ['a processor replaces the context', [(record) => ({ ...record, context: { a: 'b' } })], { a: 'b' }],
    ['it is dropped before the URL is removed', [() => null, removeUrl], undefined],
    ['a processor throws before it removes the URL', [(record) => record.data.user.name], undefined],
    ['a processor returns something else', [() => ({ severity: 'error', code: 'abcdef001' })], undefined],
    ['a processor empties the data', [(record) => emptyInPlace(record.data)], CONTEXT],
  ])('keeps its counts, and only the context that is allowed, when %s', (_case, processors, context) => {
    const { report, records } = start(processors);
    report(type, structuredClone(counts));
    expect(records).toMatchObject([{ ...type, [type.code]: counts }]);
    expect(records[0].context).toEqual(context);
  });
});

test('a processor that logs cannot make one report cause another', () => {
  const { log, report, records } = start([() => log.info('seen')]);
  report(DROPPED_RECORDS, { count: 1 });
  expect(records).toHaveLength(1);
  expect(log.stats().dropped).toEqual({ report: 1 });
});
