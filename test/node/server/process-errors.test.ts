import { execFile } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { APP, parseRecords } from '../../support/records.js';

const THROW = 'setTimeout(() => { throw new Error("boom") });';
const REJECT = 'Promise.reject(new Error("boom"));';
const REJECT_TEXT = 'Promise.reject("boom");';
const ON_EXCEPTION =
  'process.on("uncaughtException", () => { console.error("handled"); process.exitCode = 3 });';
const ON_REJECTION = 'process.on("unhandledRejection", () => console.error("handled"));';
/** Once anything has read an error's stack, V8 no longer knows which line of source to show above it. */
const PID_OR_EXCERPT = /\(node:\d+\)|^.+\n.+\n *\^+$/gm;

function run(capture, body, mode = 'throw') {
  const program = `
    import { createLogger } from 'emlog';
    import { captureProcessErrors, withScope } from 'emlog/node';
    const log = createLogger(${JSON.stringify(APP)});
    ${capture}
    ${body}
    setTimeout(() => console.error('still running'), 1);`;
  const flags = [`--unhandled-rejections=${mode}`, '--input-type=module', '--eval', program];
  return new Promise((resolve) =>
    execFile(process.execPath, flags, (failure, stdout, stderr) => {
      const behaviour = { exitCode: failure?.code ?? 0, stderr: stderr.replace(PID_OR_EXCERPT, '') };
      resolve({ behaviour, records: parseRecords(stdout) });
    }),
  );
}

describe.concurrent('the process ends as it would have, with one record', () => {
  test.each([
    ['a throw', THROW, 'throw', 'puisrv004', 1],
    ["a throw that the app's handler takes", ON_EXCEPTION + THROW, 'throw', 'puisrv004', 3],
    ['a throw at the top of a module', 'throw new Error("boom");', 'throw', 'puisrv005', 1],
    ['a rejection', REJECT, 'throw', 'puisrv005', 1],
    ['a rejection with a string', REJECT_TEXT, 'throw', 'puisrv005', 1],
    ["a rejection that the app's handler takes", ON_REJECTION + REJECT, 'throw', 'puisrv005', 0],
    ['a rejection that the app takes as an exception', ON_EXCEPTION + REJECT, 'throw', 'puisrv005', 3],
    ['a rejection in strict mode', ON_REJECTION + REJECT, 'strict', 'puisrv005', 1],
    ['a handled rejection in strict mode', ON_EXCEPTION + REJECT_TEXT, 'strict', 'puisrv005', 3],
    ['a rejection in warn mode', REJECT, 'warn', 'puisrv005', 0],
    ['a rejection in warn-with-error-code mode', REJECT, 'warn-with-error-code', 'puisrv005', 1],
    ['a rejection in none mode', REJECT, 'none', 'puisrv005', 0],
  ])('after %s', async (_event, body, mode, code, exitCode) => {
    const [captured, plain] = await Promise.all([
      run('captureProcessErrors(log);', body, mode),
      run('', body, mode),
    ]);
    expect(captured.behaviour).toEqual({ ...plain.behaviour, exitCode });
    expect(plain.behaviour.exitCode).toBe(exitCode);
    expect(captured.records).toMatchObject([
      { code, exception: { message: expect.stringContaining('boom') } },
    ]);
  });
});

test.each([THROW, REJECT])('the record has the user of the request in which %s', async (body) => {
  const { records } = await run(
    'captureProcessErrors(log);',
    `withScope(log, { userId: 'ann' }, () => { ${body} });`,
  );
  expect(records).toMatchObject([{ userId: 'ann' }]);
});

test('each of several rejections is logged, once even if capture was asked for twice', async () => {
  const { records } = await run('captureProcessErrors(log);'.repeat(2), ON_EXCEPTION + REJECT_TEXT.repeat(3));
  expect(records).toHaveLength(3);
});

test('nothing is logged after it is stopped', async () => {
  const { records } = await run('captureProcessErrors(log)();', ON_EXCEPTION + REJECT + THROW);
  expect(records).toEqual([]);
});

describe.concurrent('with several loggers', () => {
  const capturing = (options) =>
    `const next = createLogger({ ...${JSON.stringify(APP)}, ...${options} }); const stop = captureProcessErrors(next);`;

  test('a module that is reloaded 12 times, in either copy of the package, logs once, by its latest logger', async () => {
    const { records, behaviour } = await run(
      `const copies = [await import('emlog/node'), (await import('node:module')).createRequire(import.meta.url)('emlog/node')];
       for (let load = 1; load <= 12; load++) {
         const { captureProcessErrors } = copies[load % 2];
         ${capturing('{ logger: `load ${load}` }')}
       }`,
      ON_EXCEPTION + REJECT + THROW,
    );
    expect(records).toMatchObject([
      { code: 'puisrv005', logger: 'load 12' },
      { code: 'puisrv004', logger: 'load 12' },
    ]);
    expect(behaviour.stderr).not.toContain('MaxListeners');
  });

  test.each([
    ['a closed one gives way to an open one', "{ appName: 'LOC.Old' }", 'await next.close();', [APP.appName]],
    ['a stopped one gives way to the one before', "{ logger: 'new' }", 'stop();', [APP.appName]],
    ['each app has its record', "{ appName: 'LOC.Audit' }", '', [APP.appName, 'LOC.Audit']],
    [
      'the crash is not lost if all are closed',
      "{ logger: 'new' }",
      'await log.close(); await next.close();',
      ['new'],
    ],
  ])('%s', async (_, options, then, loggers) => {
    const { records } = await run(`captureProcessErrors(log); ${capturing(options)} ${then}`, THROW);
    expect(records.map(({ logger }) => logger)).toEqual(loggers);
  });
});
