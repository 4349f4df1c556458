import type { Acknowledgement } from '../../../shared/wire/batch.js';
import { markImported } from '../../collector/groups/imports.js';
import { readRows } from '../../collector/ingest/row.js';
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
      const { rows, rejected } = readRows(lines.join('\n'));
      if (store.archive) await markImported(store.archive.groups, rows);
      const { duplicates } = await store.append(rows);
      return { accepted: rows.length - duplicates, duplicates, rejected };
    },
    close: () => store.close(),
  };
}
