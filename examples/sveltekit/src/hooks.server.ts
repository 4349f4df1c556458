import { sequence } from '@sveltejs/kit/hooks';
import { serverHooks } from 'emlog/sveltekit';
import { log } from './lib/log';
import { collector } from './lib/server/collector';
import { signIn } from './lib/server/sign-in';

const emlog = serverHooks(log, { collector });
export const handle = sequence(emlog.handle, signIn);
export const handleError = emlog.handleError;
