import { setRoute, withRequestLog } from 'emlog/server';
import { events, log } from '../../../log';

export const POST = withRequestLog(log, async (request) => {
  setRoute('/api/approve');
  const { loanId } = await request.json();
  log.setUser('u-17');
  log.emit(events.approvalAsked, { loanId });
  throw new Error('The rates service did not answer');
});
