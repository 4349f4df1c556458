import { parseBatch, type Acknowledgement } from '../../../shared/wire/batch.js';
import { toRow } from '../../collector/ingest/row.js';
import { openStore } from '../../collector/stores/open.js';

/** Takes batches of valid lines. A rejection's `line` counts from 1 within its batch. */
export interface Destination {
  /** Rejects if it has to give up. */
  send(lines: string[]): Promise<Acknowledgement>;
  close(): Promise<void>;
}

export async function storeDestination(spec: string): Promise<Destination> {
  const store = openStore(spec);
  await store.check();
  return {
    async send(lines) {
      const { records, rejected } = parseBatch(lines.join('\n'));
      const receivedAt = Date.now();
      const { duplicates } = await store.append(records.map((parsed) => toRow(parsed, receivedAt)));
      return { accepted: records.length - duplicates, duplicates, rejected };
    },
    close: () => store.close(),
  };
}
