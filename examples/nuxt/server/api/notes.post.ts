import { log } from '#shared/log';

export default defineEventHandler(() => {
  log.error('The note was not indexed');
  return { saved: true };
});
