// What the buttons do. The bugs here are on purpose.
import { loan } from './loan.js';
import { events, log } from './log.js';

const post = (action: string) => fetch(`/api/loans/${loan.id}/${action}`, { method: 'POST' });

/** The server fails, and then this reads an approval that is not there. */
export async function approve() {
  try {
    const { approval } = await (await post('approval')).json();
    document.title = `Approved: ${approval.reference}`;
  } catch (error) {
    log.emit(events.approvalFailed, { loanId: loan.id }, error);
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

/** Gives up without a word, since this loan has no terms to export yet. */
export function exportTerms() {
  if ('terms' in loan) print();
}

export async function requestReview() {
  await post('review');
  log.emit(events.reviewRequested, { loanId: loan.id, borrower: loan.borrower });
}
