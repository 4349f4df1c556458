import { clientHooks } from 'emlog/sveltekit/client';
import { log } from './lib/log';

export const { handleError } = clientHooks(log);
