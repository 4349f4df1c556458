import { withScope } from 'emlog/server';
import { headers } from 'next/headers';
import { events, log } from '../log';
import { ApproveButton } from './approve-button';

const loanId = 'L-1042';

export default async function LoanPage() {
  return withScope(log, { headers: await headers(), userId: 'u-17' }, () => {
    log.emit(events.loanShown, { loanId });
    return (
      <main>
        <h1>Loan {loanId}</h1>
        <ApproveButton loanId={loanId} />
      </main>
    );
  });
}
