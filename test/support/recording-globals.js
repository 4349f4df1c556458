// What the scripts of an instrumented test page can use.
import { createLogger } from 'emlog';

export { consoleTransport, createLogger } from 'emlog';
export { bindInteraction, instrument, watchDeadClicks } from 'emlog/browser';

export const lines = [];

export const recordingLogger = (appName, options) =>
  createLogger({
    team: 'LOC',
    appName,
    appVersion: '1.0.0',
    transports: [{ write: (line) => lines.push(line) }],
    ...options,
  });

export const log = recordingLogger('LOC.Pipeline');
