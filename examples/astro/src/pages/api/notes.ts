import { log } from '../../log';

export function POST() {
  log.error('The note was not indexed');
  return Response.json({ saved: true });
}
