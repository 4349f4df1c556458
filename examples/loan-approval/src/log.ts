// The one logger, imported by the browser's code and by the server's.
import { createLogger, defineCatalog } from 'emlog';
import { recordFeed } from './record-feed.js';

export const events = defineCatalog({
  approvalFailed: {
    code: 'locpip001',
    severity: 'error',
    message: 'Loan approval failed',
    description: 'The page could not show an approval. Look for a server error with the same id.',
    data: {} as { loanId: string },
  },
  serverFailed: {
    code: 'locpip002',
    severity: 'error',
    message: 'The server could not finish a request',
    description: 'The exception, and its cause, say why.',
  },
  reviewRequested: {
    code: 'locpip003',
    severity: 'info',
    message: 'Second review requested',
    data: {} as { loanId: string; borrower: string },
    pii: ['borrower'],
  },
});

/** Source maps are registered under these. */
export const release = { appName: 'LOC.Pipeline', appVersion: '21.1.0' };

export const log = createLogger({
  team: 'LOC',
  ...release,
  collector: '/v1/emlog',
  transports: (defaults) => [...defaults, recordFeed],
});
