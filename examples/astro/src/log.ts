import { createLogger } from 'emlog';

export const log = createLogger({
  team: 'LOC',
  appName: 'LOC.Astro',
  appVersion: '1.0.0',
  collector: { url: '/logs/v1/emlog' },
});
