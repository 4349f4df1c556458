import { decodeTime } from 'ulid';
import { afterEach, expect, test, vi } from 'vitest';
import { defineCatalog } from '../../../src/shared/entries/edge.js';
import { capture, FAILED, recordOf } from '../../support/capture.js';

const ID = '4bf92f3577b34da6a3ce929d0e0e4736';

afterEach(() => vi.useRealTimers());

test('a catalog record is exactly the emLog 1.0 envelope, in order', () => {
  vi.useFakeTimers({ now: new Date('2021-02-03T04:05:06.007Z') });
  const events = defineCatalog({ opened: { code: 'puiweb001', severity: 'info', message: 'Loan opened' } });
  const { log, lines } = capture({ index: 'pui', logger: 'ice.pui.logger' });
  log.child({ correlationId: ID, instanceId: 'BE11', userId: 'admin' }).emit(events.opened, { loanId: '1' });

  expect(lines[0].replace(/"id":"\w{26}"/, '"id":"…"')).toBe(
    '{"emLog":"1.0","index":"pui","time":"2021-02-03T04:05:06.007Z","code":"puiweb001","message":"Loan opened",' +
      '"severity":"info","logger":"ice.pui.logger","team":"LOC","appName":"LOC.Pipeline","appVersion":"21.1.0",' +
      `"correlationId":"${ID}","instanceId":"BE11","userId":"admin","puiweb001":{"loanId":"1"},"id":"…"}`,
  );
});

test('context and exception follow the data, and the id comes last', () => {
  const record = recordOf((log) => log.child({ context: { a: 1 } }).emit(FAILED, {}, new Error('no')));
  expect(Object.keys(record).slice(-4)).toEqual(['locpip001', 'context', 'exception', 'id']);
  expect(record.logger).toBe('LOC.Pipeline');
});

test("one type's records each have their own heading, whatever came before", () => {
  const type = { code: 'locpip009', severity: 'info', message: 'First' };
  const promote = (record) => void (record.data?.isUrgent && (record.severity = 'warn'));
  const captured = capture({ processors: [promote] });
  for (const isUrgent of [false, false, true, false]) captured.log.emit(type, { isUrgent });
  captured.log.emit(Object.assign(type, { code: 'locpip010', message: 'Second' }), {});
  expect(captured.records.map(({ code, severity, message }) => `${code} ${severity} ${message}`)).toEqual([
    'locpip009 info First',
    'locpip009 info First',
    'locpip009 warn First',
    'locpip009 info First',
    'locpip010 info Second',
  ]);
});

test('nothing that a caller passes overwrites a root key', () => {
  const forged = { time: 'x', severity: 'x', emLog: 'x', id: 'x', team: 'x', code: 'x' };
  const record = recordOf((log) => log.child(forged).info('hello', forged));
  expect(record).toMatchObject({ emLog: '1.0', severity: 'info', team: 'LOC', puilog001: forged });
});

test('a debug message has no code, and its fields go to context as strings', () => {
  const fields = { entries: 14, warm: true, at: new Date(0), shape: { a: [1] }, none: null, gone: undefined };
  const record = recordOf((log) => log.debug('cache warm', fields), { level: 'debug' });
  expect(record.code).toBeUndefined();
  expect(record.context).toEqual({
    entries: '14',
    warm: 'true',
    at: '1970-01-01T00:00:00.000Z',
    shape: '{"a":[1]}',
    none: 'null',
  });
});

test.each(['debug', 'info'])('a key given by both the child and a call to %s is written once', (method) => {
  const { log, lines } = capture({ level: 'debug' });
  log.child({ context: { step: 'child', kept: 'yes' } })[method]('hello', { step: 'call' });
  expect(lines[0].match(/"step":"\w+"/g)).toEqual(['"step":"call"']);
  expect(lines[0]).toContain('"kept":"yes"');
});

test('a child inherits from its parent, outranks it, and leaves it alone', () => {
  const captured = capture({ context: { region: 'eu', tier: 'free' } });
  const parent = captured.log.child({ userId: 17, logger: 'a' });
  parent.child({ context: { tier: 'gold' }, requestId: 'r' }).info('child');
  parent.info('parent');
  expect(captured.records).toMatchObject([
    { userId: '17', logger: 'a', context: { region: 'eu', tier: 'gold', requestId: 'r' } },
    { context: { region: 'eu', tier: 'free' } },
  ]);
});

test('a UUID becomes a correlation id, and an id of another shape is kept in context', () => {
  const under = (correlationId) => recordOf((log) => log.child({ correlationId }).info('hello'));
  expect(under('4BF92F35-77B3-4DA6-A3CE-929D0E0E4736').correlationId).toBe(ID);
  expect(under('req"42').context).toEqual({ externalId: 'req"42' });
});

test('ids rise through a burst in one millisecond and a clock that steps back', () => {
  const now = Date.UTC(2100, 0, 1);
  vi.useFakeTimers({ now });
  const { log, lines } = capture();
  for (let count = 0; count < 3000; count++) log.info('burst');
  vi.setSystemTime(now - 60_000);
  log.info('earlier');

  const ids = lines.map((line) => JSON.parse(line).id);
  expect(ids).toEqual([...new Set(ids)].sort());
  expect(decodeTime(ids[0])).toBe(now);
  expect(JSON.parse(lines.at(-1)).time).toBe('2099-12-31T23:59:00.000Z');
});

test("a record's time is the clock's, on either side of a second and when the clock steps back", () => {
  const { log, lines } = capture();
  const times = ['04:05:06.000', '04:05:06.042', '04:05:06.999', '04:05:07.000', '04:05:05.500'].map(
    (time) => `2021-02-03T${time}Z`,
  );
  vi.useFakeTimers();
  for (const time of times) {
    vi.setSystemTime(time);
    log.info('tick');
  }
  expect(lines.map((line) => JSON.parse(line).time)).toEqual(times);
});
