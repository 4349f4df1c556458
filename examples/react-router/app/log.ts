import { createLogger } from 'emlog';

export const log = createLogger({
  team: 'LOC',
  appName: 'LOC.ReactRouter',
  appVersion: '1.0.0',
  collector: { url: '/logs/v1/emlog' },
});
