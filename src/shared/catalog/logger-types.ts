// The records that the logger itself writes. Their descriptions are in built-in.ts, out of the bundle.

export const FREE_MESSAGE_CODE = 'puilog001';

export const DROPPED_RECORDS = { code: 'puilog002', severity: 'warn', message: 'Records dropped' } as const;

export const REPEATED_ERROR = { code: 'puilog003', severity: 'warn', message: 'Error repeated' } as const;
