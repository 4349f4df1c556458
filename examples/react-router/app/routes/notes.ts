import { log } from '../log';

export function action() {
  log.error('The note was not indexed');
  return Response.json({ saved: true });
}
