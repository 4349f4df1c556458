import { createLogger } from 'emlog';

export function start(url) {
  const log = createLogger({ team: 'LOC', appName: 'LOC.Pipeline', appVersion: '21.1.0', collector: url });
  return { info: log.info, flush: log.flush };
}
