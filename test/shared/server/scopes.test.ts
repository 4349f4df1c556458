import {
  correlationHeaders,
  correlationMeta,
  currentCorrelationId,
  withRequestLog,
  withScope,
} from 'emlog/server';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { OTHER_ID, recordingLogger, TRACE_ID } from '../../support/request-log.js';

const ANN = { correlationId: TRACE_ID, userId: 'ann', instanceId: 'acme', context: { queue: 'mail' } };

test('each job has an id of its own, and gives back its result', async () => {
  const { log, records } = recordingLogger();
  const job = (userId) =>
    withScope(log, { userId }, async () => (await nextTurn(), log.info('sent'), userId));
  expect(await Promise.all([job(17), job(null)])).toEqual([17, null]);
  expect(records.map(({ userId }) => userId)).toEqual(['17', undefined]);
  expect(records[0].correlationId).not.toBe(records[1].correlationId);
});

test.each([
  ['an object', (headers) => headers],
  ['Headers', (headers) => new Headers(headers)],
  ['buffers under other spellings', ({ traceparent }) => ({ TraceParent: Buffer.from(traceparent) })],
])("a consumer takes the producer's id from headers given as %s", (_form, carry) => {
  const { log } = recordingLogger();
  const headers = carry(withScope(log, ANN, correlationHeaders));
  expect(withScope(log, { headers }, currentCorrelationId)).toBe(TRACE_ID);
});

test("a job's own id of another shape is kept in context", () => {
  const { log, records } = recordingLogger();
  withScope(log, { correlationId: 'job-42' }, () => log.info('sent'));
  expect(records[0].context).toEqual({ externalId: 'job-42' });
});

test("a scope within another goes on with its id, user and context, and does not change the outer's", () => {
  const { log, records } = recordingLogger();
  withScope(log, ANN, () => {
    withScope(log, { context: { step: 'pdf' } }, () => (log.info('inner'), log.setUser('system')));
    log.info('outer');
  });
  expect(records).toMatchObject([ANN, ANN]);
  expect(records.map(({ context }) => context.step)).toEqual(['pdf', undefined]);
});

test.each([{ correlationId: OTHER_ID }, { correlationId: undefined }, { headers: {} }])(
  'a job given %o takes nothing from the scope that happens to run it',
  (options) => {
    const { log, records } = recordingLogger();
    withScope(log, ANN, () => withScope(log, options, () => log.info('sent')));
    expect(JSON.stringify(records[0])).not.toMatch(RegExp(`${TRACE_ID}|"ann"|acme|mail`));
  },
);

test("an error in an inner scope releases the outer's held records", () => {
  const { log, records } = recordingLogger({ hold: 'debug' });
  withScope(log, {}, () => {
    log.debug('before');
    withScope(log, {}, () => log.error('failed'));
  });
  expect(records.map(({ message }) => message)).toEqual(['before', 'failed']);
});

test('a request takes nothing from the job that started its server', async () => {
  const { log, records } = recordingLogger();
  await withScope(log, ANN, () =>
    withRequestLog(log, () => new Response())(new Request('http://localhost/')),
  );
  expect(JSON.stringify(records[0])).not.toMatch(RegExp(`${TRACE_ID}|"ann"|acme|mail`));
});

test('the meta tag and the headers carry the id, and are empty outside a scope', () => {
  const { log } = recordingLogger();
  expect(withScope(log, ANN, () => correlationMeta())).toBe(
    `<meta name="emlog-correlation-id" content="${TRACE_ID}">`,
  );
  expect([correlationMeta(), correlationHeaders(), currentCorrelationId()]).toEqual(['', {}, undefined]);
});

test('a misspelt option and a missing function are refused by name', () => {
  const { log } = recordingLogger();
  expect(() => withScope(log, { user: 'ann' }, () => {})).toThrow('emlog: user must be');
  expect(() => withScope(log, {})).toThrow('emlog: work must be');
});

describe('in a runtime with no AsyncLocalStorage', () => {
  test("request.log is right across awaits, and the module's logger never shows another's user", async () => {
    vi.stubGlobal(Symbol.for('emlog'), {});
    const builtIns = vi.spyOn(process, 'getBuiltinModule').mockReturnValue(undefined);
    onTestFinished(() => void (vi.unstubAllGlobals(), builtIns.mockRestore()));
    const { log, records } = recordingLogger();
    const handler = withRequestLog(log, async (request) => {
      const user = request.headers.get('x-user');
      await nextTurn();
      request.log.setUser(user);
      await nextTurn();
      request.log.info(user);
      log.warn('from the module');
      return new Response(currentCorrelationId(request.log));
    });

    const users = ['ann', 'bob'];
    const answers = users.map((user) =>
      handler(new Request('http://localhost/', { headers: { 'x-user': user } })),
    );
    for (const [index, userId] of users.entries()) {
      const correlationId = await (await answers[index]).text();
      expect(records.filter((record) => record.userId === userId)).toMatchObject([
        { message: userId, correlationId },
        { code: 'puisrv001', correlationId },
      ]);
    }
  });
});
