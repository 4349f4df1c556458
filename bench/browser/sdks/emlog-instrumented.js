import { instrument } from '../../../dist/esm/browser/entries/browser.js';
import { createLogger } from '../../../dist/esm/browser/entries/emlog.js';

export function start(url) {
  const log = createLogger({ team: 'LOC', appName: 'LOC.Pipeline', appVersion: '21.1.0', collector: url });
  instrument(log);
  return { info: log.info, flush: log.flush };
}
