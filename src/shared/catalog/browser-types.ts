// The records that `emlog/browser` and `emlog/react` write. Each is its own export, so that a bundle holds
// only those that it uses. What each means is told in built-in.ts.
import type { RecordType } from './define.js';

export const uncaughtError: RecordType = { code: 'puibrw001', severity: 'error', message: 'Uncaught error' };

export const unhandledRejection: RecordType = {
  code: 'puibrw002',
  severity: 'error',
  message: 'Unhandled rejection',
};

export const hiddenError: RecordType = {
  code: 'puibrw003',
  severity: 'warn',
  message: 'Cross-origin script error',
};

export const resourceFailed: RecordType = { code: 'puibrw004', severity: 'warn', message: 'Resource failed' };

export const cspViolation: RecordType = { code: 'puibrw005', severity: 'warn', message: 'CSP violation' };

export const requestUnanswered: RecordType = {
  code: 'puibrw006',
  severity: 'error',
  message: 'Request got no answer',
};

export const requestFailed: RecordType = { code: 'puibrw007', severity: 'error', message: 'Request failed' };

export const consoleError: RecordType = { code: 'puibrw008', severity: 'error', message: 'Console error' };

export const writeRefused: RecordType = { code: 'puibrw009', severity: 'warn', message: 'Request refused' };

export const interactionStarted: RecordType = {
  code: 'puibrw010',
  severity: 'trace',
  message: 'Interaction',
};

export const routeChanged: RecordType = { code: 'puibrw011', severity: 'trace', message: 'Route changed' };

export const requestAnswered: RecordType = { code: 'puibrw012', severity: 'trace', message: 'Request' };

export const frameworkError: RecordType = {
  code: 'puibrw023',
  severity: 'error',
  message: 'Error caught by the framework',
};

export const deadClick: RecordType = { code: 'puibrw013', severity: 'warn', message: 'Dead click' };

export const pageNeverStarted: RecordType = {
  code: 'puibrw014',
  severity: 'error',
  message: 'Page never started',
};

export const renderFailed: RecordType = { code: 'puibrw020', severity: 'error', message: 'Render failed' };

export const hydrationFailed: RecordType = {
  code: 'puibrw021',
  severity: 'error',
  message: 'Hydration failed',
};

export const renderRecovered: RecordType = {
  code: 'puibrw022',
  severity: 'warn',
  message: 'Render recovered',
};
