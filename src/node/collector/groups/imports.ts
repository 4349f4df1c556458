import type { GroupStore } from '../stores/group-store.js';
import type { Row } from '../stores/records.js';
import { toFact } from './ledger.js';

/** A batch that has this header is an import. */
export const IMPORT_HEADER = 'x-emlog-import';

/** Keeps these rows from raising alerts. It must have resolved before they are stored. */
export async function markImported(store: GroupStore, rows: Row[]): Promise<void> {
  const receipts = new Map(
    rows.flatMap(({ fingerprint, receivedAt }) => (fingerprint ? [[fingerprint, receivedAt]] : [])),
  );
  const facts = [...receipts].map(([fingerprint, version]) =>
    toFact('imported', fingerprint, { version, value: true }),
  );
  if (facts.length) await store.putFacts(facts);
}
