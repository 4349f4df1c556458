// The records that `emlog/server` and `emlog/node` write. What each means is told in built-in.ts.
import type { RecordType } from './define.js';

export const requestCompleted = {
  code: 'puisrv001',
  severity: 'info',
  message: 'Request completed',
} satisfies RecordType;

export const requestFailed = {
  code: 'puisrv002',
  severity: 'error',
  message: 'Request failed',
} satisfies RecordType;

export const requestAbandoned = {
  code: 'puisrv003',
  severity: 'warn',
  message: 'Request abandoned by the client',
} satisfies RecordType;

export const errorInRequest = {
  code: 'puisrv006',
  severity: 'error',
  message: 'Error while serving a request',
} satisfies RecordType;

export const uncaughtException = {
  code: 'puisrv004',
  severity: 'error',
  message: 'Uncaught exception',
} satisfies RecordType;

export const unhandledRejection = {
  code: 'puisrv005',
  severity: 'error',
  message: 'Unhandled promise rejection',
} satisfies RecordType;
