import { appPlugin } from 'emlog/nuxt/app';
import { log } from '#shared/log';

export default defineNuxtPlugin({ name: 'emlog', enforce: 'pre', setup: appPlugin(log) });
