import { nextHooks } from 'emlog/next';
import { log } from './log';

export const { register, onRequestError } = nextHooks(log);
