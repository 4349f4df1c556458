import { instrument } from '../../../dist/esm/browser/entry.js';
import { createLogger } from '../../../dist/esm/browser/index.js';

export function start(url) {
  const log = createLogger({ team: 'LOC', appName: 'LOC.Pipeline', appVersion: '21.1.0', collector: url });
  instrument(log);
  return { info: log.info, flush: log.flush };
}
