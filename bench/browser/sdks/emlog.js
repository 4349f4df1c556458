import { createLogger } from '../../../dist/esm/browser/entries/emlog.js';

export function start(url) {
  const log = createLogger({ team: 'LOC', appName: 'LOC.Pipeline', appVersion: '21.1.0', collector: url });
  return { info: log.info, flush: log.flush };
}
