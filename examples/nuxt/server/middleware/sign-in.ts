import { log } from '#shared/log';

export default defineEventHandler(() => {
  log.setUser('u-17');
});
