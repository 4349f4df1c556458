// The records that the logger itself writes. Their descriptions are in built-in.ts, out of the bundle.

export const FREE_MESSAGE_CODE = 'puilog001';
