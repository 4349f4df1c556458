// Imported by the client component, the server component, the route handler and the middleware.
import { createLogger, defineCatalog } from 'emlog';

const data = {} as { loanId: string };

export const events = defineCatalog({
  pageRequested: { code: 'locnxt001', severity: 'info', message: 'Page requested' },
  loanShown: { code: 'locnxt002', severity: 'info', message: 'Loan shown', data },
  approvalAsked: { code: 'locnxt003', severity: 'info', message: 'Approval asked for', data },
  approvalFailed: { code: 'locnxt004', severity: 'error', message: 'Loan approval failed', data },
});

const collector = process.env.NEXT_PUBLIC_COLLECTOR;

export const log = createLogger({
  team: 'LOC',
  appName: 'LOC.Next',
  appVersion: '1.0.0',
  collector: { url: collector, serverUrl: collector },
});
