import { log } from './log';

export const config = { matcher: '/((?!_next|logs).*)' };

export function proxy() {
  // A real app reads its session here. The user then stands on every record of the request.
  log.setUser('u-17');
}
