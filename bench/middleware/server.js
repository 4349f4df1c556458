// A bare node:http server behind one request logger. Records go to stdout; its parent asks for its CPU time.
import { createServer } from 'node:http';

const APP = { team: 'LOC', appName: 'LOC.Pipeline', appVersion: '21.1.0' };

const contenders = {
  'no logger': () => (req, res, next) => next(),

  async emlog() {
    const { createLogger } = await import('../../dist/esm/node/index.js');
    const { requestLogger } = await import('../../dist/esm/node/entry.js');
    return requestLogger(createLogger(APP));
  },

  // Cut down to the fields of our access record. By default it also writes every header.
  async 'pino-http'() {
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
    });
  },
};

const middleware = await contenders[process.argv[2]]();
const server = createServer((req, res) => middleware(req, res, () => res.end('ok')));
server.listen(0, '127.0.0.1', () => process.send(server.address().port));
process.on('message', () => process.send(process.cpuUsage()));
process.on('disconnect', () => process.exit());
