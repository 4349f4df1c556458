import type { Severity } from './record.js';

/** Whether a browser may store and send records: `pending` keeps them in memory, `denied` erases them. */
export type Consent = 'granted' | 'pending' | 'denied';

/** A destination for records. One that throws or rejects harms neither the app nor the others. */
export interface Transport {
  /** Takes one record as final, redacted JSON with no newline. */
  write(line: string, severity: Severity): unknown;
  /** Settles once all that was written is safe. Returning `false` or rejecting says that it is not. */
  flush?(): unknown;
  close?(): unknown;
  setConsent?(consent: Consent): unknown;
}
