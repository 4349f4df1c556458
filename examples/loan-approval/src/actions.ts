// What the buttons do. The bugs here are on purpose.
import { bindInteraction } from 'emlog/browser';
import { loan } from './loan.js';
import { events, log } from './log.js';

const post = (action: string) => fetch(`/api/loans/${loan.id}/${action}`, { method: 'POST' });

/** The server fails, and then this reads an approval that is not there. */
export async function approve() {
  const clickLog = bindInteraction(log);
  try {
    const { approval } = await (await post('approval')).json();
    document.title = `Approved: ${approval.reference}`;
  } catch (error) {
    clickLog.emit(events.approvalFailed, { loanId: loan.id }, error);
  }
}

/** The connection drops, and nothing catches the rejection. */
export async function pullCreditReport() {
  await post('credit-report');
}

/** Throws in the event handler, since `toFixed` takes at most 100 digits. */
export function recalculate() {
  document.title = `Rate: ${loan.rate.toFixed(loan.years * 12)}`;
}

export async function requestReview() {
  const clickLog = bindInteraction(log);
  await post('review');
  clickLog.emit(events.reviewRequested, { loanId: loan.id, borrower: loan.borrower });
}
