// A bare node:http server behind one request logger. Records go to stdout; its parent asks for its CPU time.
import { AsyncLocalStorage } from 'node:async_hooks';
import { randomUUID } from 'node:crypto';
import { createServer } from 'node:http';

const APP = { team: 'LOC', appName: 'LOC.Pipeline', appVersion: '21.1.0' };

const contenders = {
  'no logger': () => (req, res, next) => next(),

  async emlog() {
    const { createLogger } = await import('../../dist/esm/node/entries/emlog.js');
    const { requestLogger } = await import('../../dist/esm/node/entries/node.js');
    return requestLogger(createLogger(APP));
  },

  'pino-http': () => pinoMiddleware(),

  // What its users add to get what emlog gives: an id that is adopted or made, answered with, and in scope.
  async 'pino-http, with an id and a scope'() {
    const storage = new AsyncLocalStorage();
    const middleware = await pinoMiddleware({
      genReqId(req, res) {
        const id = req.headers['x-correlation-id'] ?? randomUUID();
        res.setHeader('X-Correlation-Id', id);
        res.setHeader('Server-Timing', `id;desc=${id}`);
        return id;
      },
    });
    return (req, res, next) => middleware(req, res, () => storage.run(req.log, next));
  },

  'pino-http, as it comes': async () => (await import('pino-http')).pinoHttp(),
};

/** Cut down to the fields of our access record. By default it also writes every header. */
async function pinoMiddleware(options) {
  const { pino, destination, stdTimeFunctions } = (await import('pino')).default;
  const { pinoHttp } = await import('pino-http');
  const stream = destination({ sync: true, minLength: 4096 });
  process.on('exit', () => stream.flushSync());
  return pinoHttp({
    logger: pino({ base: { emLog: '1.0', ...APP }, timestamp: stdTimeFunctions.isoTime }, stream),
    wrapSerializers: false,
    serializers: {
      req: ({ id, method, url }) => ({ id, method, url }),
      res: ({ statusCode }) => ({ statusCode }),
    },
    ...options,
  });
}

const middleware = await contenders[process.argv[2]]();
const server = createServer((req, res) => middleware(req, res, () => res.end('ok')));
// Its connections are idle while the other servers have their turns.
server.keepAliveTimeout = 60_000;
server.listen(0, '127.0.0.1', () => process.send(server.address().port));
process.on('message', () => process.send(process.cpuUsage()));
process.on('disconnect', () => process.exit());
