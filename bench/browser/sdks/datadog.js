import { datadogLogs } from '@datadog/browser-logs';

export function start(url) {
  datadogLogs.init({
    clientToken: 'token',
    proxy: url,
    service: 'LOC.Pipeline',
    version: '21.1.0',
    telemetrySampleRate: 0,
    forwardErrorsToLogs: false,
    allowUntrustedEvents: true,
  });
  let logged = 0;
  return {
    // It takes 3,000 records a minute of each status, and has no option for more.
    info: (message, data) => datadogLogs.logger.log(message, data, logged++ < 3000 ? 'info' : 'warn'),
    // It has no flush of its own, and would keep its last batch for 30 s.
    flush: () => dispatchEvent(new Event('beforeunload')),
  };
}
