import { log } from '../../../lib/log';

export const GET = () => Response.json([]);

export function POST() {
  log.error('The note was not indexed');
  return Response.json({ saved: true });
}
