import { createLogger, defineCatalog } from 'emlog';
import { createRecorder } from 'emlog/testing';
import { expect, test } from 'vitest';
import { APP, parseRecord } from '../../support/records.js';

const events = defineCatalog({ approved: { code: 'locpip002', severity: 'info', message: 'Approved' } });

function setUp() {
  const recorder = createRecorder();
  return { recorder, log: createLogger({ ...APP, transports: [recorder] }) };
}

test('it keeps the final records, and picks them by type, code or function', () => {
  const { recorder, log } = setUp();
  log.emit(events.approved, { password: 'hunter2' });
  log.warn('slow');
  const [approved, slow] = recorder.lines.map(parseRecord);
  expect(recorder.records).toEqual([approved, slow]);
  expect(approved.locpip002).toEqual({ password: '[Redacted]' });
  expect(recorder.filter(events.approved)).toEqual([approved]);
  expect(recorder.filter('puilog001')).toEqual([slow]);
  expect(recorder.filter(({ severity }) => severity === 'warn')).toEqual([slow]);
});

test('clear also empties the lists that a test already holds', () => {
  const { recorder, log } = setUp();
  const { records, lines, clear } = recorder;
  log.info('old');
  clear();
  expect([records, lines]).toEqual([[], []]);
});

test('waitFor finds a record that comes later, or has come', async () => {
  const { recorder, log } = setUp();
  const later = recorder.waitFor(events.approved);
  log.info('other');
  log.emit(events.approved);
  expect((await later).message).toBe('Approved');
  expect(await recorder.waitFor('locpip002')).toBe(await later);
});

test('waitFor gives up with what was logged', async () => {
  const { recorder, log } = setUp();
  log.info('other');
  await expect(recorder.waitFor(events.approved, 1)).rejects.toThrow(
    'no locpip002 record in 1 ms. Logged:\n  puilog001 other',
  );
});

test('a match that throws fails the wait and not the logger', async () => {
  const { recorder, log } = setUp();
  const waiting = recorder.waitFor((record) => record.context.missing);
  log.info('no context');
  await expect(waiting).rejects.toThrow(TypeError);
  expect(log.stats().dropped).toEqual({});
});
