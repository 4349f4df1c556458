import { sequence } from 'astro:middleware';
import { serverHooks } from 'emlog/astro';
import { collector } from './collector';
import { log } from './log';
import { signIn } from './sign-in';

export const emlog = serverHooks(log, { collector });
export const onRequest = sequence(emlog.onRequest, signIn);
