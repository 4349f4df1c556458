import { redirect } from '@sveltejs/kit';
import type { Handle } from '@sveltejs/kit/hooks';
import { log } from '../log';

export const signIn: Handle = ({ event, resolve }) => {
  log.setUser('u-17');
  if (event.url.pathname === '/old-loans') redirect(307, '/loans/7');
  return resolve(event);
};
