// Each logger, set up to write the emLog envelope to stdout as cheaply as it can. Only emlog also
// searches text for secrets, applies limits and makes an id.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { BUILD, EARLIER, RELEASE } from '../settings.js';

const APP = { team: 'LOC', appName: 'LOC.Pipeline', appVersion: '21.1.0' };
const FIXED = { emLog: '1.0', logger: 'LOC.Pipeline', ...APP };
const IDS = { correlationId: '4bf92f3577b34da6a3ce929d0e0e4736', userId: 'u-17' };
const TYPE = { code: 'locpip001', severity: 'info', message: 'Loan approved' };
const FAILED = { code: 'locpip002', severity: 'error', message: 'Loan not saved' };

/** The commonest of the keys that emlog masks, at the top of the data and one level down. pino has no "any depth". */
const SECRET_PATHS = ['password', 'token', 'secret', 'apiKey', 'authorization', 'cookie'].flatMap((key) => [
  `*.${key}`,
  `*.*.${key}`,
]);

async function emlog(build, options) {
  const { exports } = JSON.parse(readFileSync(join(build, 'package.json'), 'utf8'));
  const { createLogger } = await import(pathToFileURL(join(build, exports['.'].node.import)));
  const root = createLogger({ ...APP, ...options });
  const log = root.child(IDS);
  return {
    write: (data) => log.emit(TYPE, data),
    fail: (data, error) => log.emit(FAILED, data, error),
    disabled: (data) => log.debug('cache warm', data),
    child: (bindings) => root.child(bindings),
    flush: () => log.flush(),
  };
}

async function pino(destinationOptions, redact) {
  const { pino: create, destination, stdSerializers, stdTimeFunctions } = (await import('pino')).default;
  const stream = destination(destinationOptions);
  const root = create(
    {
      base: FIXED,
      redact,
      messageKey: 'message',
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (severity) => ({ severity }) },
      serializers: { exception: stdSerializers.errWithCause },
    },
    stream,
  );
  const log = root.child(IDS);
  return {
    write: (data) => log.info({ code: TYPE.code, locpip001: data }, TYPE.message),
    fail: (data, exception) => log.error({ code: FAILED.code, locpip002: data, exception }, FAILED.message),
    disabled: (data) => log.debug(data, 'cache warm'),
    child: (bindings) => root.child(bindings),
    flush: () => new Promise((resolve) => stream.flush(resolve)),
  };
}

/** winston and LogTape have no serializer for causes, so they are given the least one. */
const plainError = (error) =>
  error && {
    name: error.name,
    message: error.message,
    stack: error.stack,
    ...error,
    cause: plainError(error.cause),
  };

async function bufferedStdout() {
  const { destination } = (await import('pino')).default;
  return destination({ sync: true, minLength: 4096 });
}

async function winston() {
  const { createLogger, format, transports } = (await import('winston')).default;
  const { Writable } = await import('node:stream');
  const out = await bufferedStdout();
  const stream = new Writable({ decodeStrings: false, write: (line, _, done) => (out.write(line), done()) });
  const log = createLogger({
    defaultMeta: { ...FIXED, ...IDS },
    format: format.combine(format.timestamp(), format.json({ deterministic: false })),
    transports: [new transports.Stream({ stream })],
  });
  return {
    write: (data) => log.info({ message: TYPE.message, code: TYPE.code, locpip001: data }),
    fail: (data, error) =>
      log.error({
        message: FAILED.message,
        code: FAILED.code,
        locpip002: data,
        exception: plainError(error),
      }),
    flush: () => new Promise((resolve) => setImmediate(() => out.flush(resolve))),
  };
}

async function logtape() {
  const { configure, getLogger } = await import('@logtape/logtape');
  const out = await bufferedStdout();
  const sink = ({ timestamp, level, rawMessage, properties }) => {
    const head = { time: new Date(timestamp).toISOString(), severity: level, message: rawMessage };
    out.write(`${JSON.stringify(Object.assign(head, FIXED, IDS, properties))}\n`);
  };
  await configure({
    sinks: { sink },
    loggers: [
      { category: 'app', sinks: ['sink'], lowestLevel: 'info' },
      { category: ['logtape', 'meta'], sinks: [], lowestLevel: 'error' },
    ],
  });
  const log = getLogger('app');
  return {
    write: (data) => log.info(TYPE.message, { code: TYPE.code, locpip001: data }),
    fail: (data, error) =>
      log.error(FAILED.message, { code: FAILED.code, locpip002: data, exception: plainError(error) }),
    flush: () => new Promise((resolve) => out.flush(resolve)),
  };
}

export const contenders = {
  emlog: () => emlog(BUILD),
  ...(RELEASE && { [EARLIER]: () => emlog(RELEASE) }),
  'pino, buffered': () => pino({ sync: true, minLength: 4096 }),
  'pino, buffered, redact': () => pino({ sync: true, minLength: 4096 }, SECRET_PATHS),
  'pino, async': () => pino({ sync: false, minLength: 4096 }),
  winston,
  LogTape: logtape,
  'emlog, sync': () => emlog(BUILD, { sync: true }),
  'pino, sync': () => pino({ sync: true }),
  'pino, sync, redact': () => pino({ sync: true }, SECRET_PATHS),
  // The default is asynchronous and has no least length, but with none `flush` does not wait for the writes.
  'pino, default': () => pino({ minLength: 1 }),
};
