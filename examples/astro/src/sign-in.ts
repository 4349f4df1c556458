import { defineMiddleware } from 'astro:middleware';
import { log } from './log';

export const signIn = defineMiddleware(({ isPrerendered }, next) => {
  if (!isPrerendered) log.setUser('u-17');
  return next();
});
