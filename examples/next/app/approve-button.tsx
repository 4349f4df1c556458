'use client';

import { useEffect, useState } from 'react';
import { events, log } from '../log';

export function ApproveButton({ loanId }: { loanId: string }) {
  const [status, setStatus] = useState('');

  useEffect(() => log.info('ready to approve', { loanId }), [loanId]);

  async function approve() {
    const response = await fetch('/api/approve', { method: 'POST', body: JSON.stringify({ loanId }) });
    if (response.ok) return setStatus('Approved.');
    log.emit(events.approvalFailed, { loanId });
    setStatus('Approval failed.');
  }

  return (
    <>
      <button data-emlog-name="approve" onClick={approve}>
        Approve
      </button>
      <p role="status">{status}</p>
    </>
  );
}
