import { nitroPlugin } from 'emlog/nuxt';
import { log } from '#shared/log';
import { collector } from '../collector';

export default defineNitroPlugin(nitroPlugin(log, { collector }));
