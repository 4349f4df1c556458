import type { Row } from './records.js';

/** The first row of each id that is not known, and for each batch how many rows that leaves out. */
export function freshRows(
  batches: Row[][],
  known: { has(id: string): boolean },
): { rows: Row[]; duplicates: number[] } {
  const fresh = new Map<string, Row>();
  const duplicates = batches.map((rows) => {
    const before = fresh.size;
    for (const row of rows) if (!fresh.has(row.id) && !known.has(row.id)) fresh.set(row.id, row);
    return rows.length - (fresh.size - before);
  });
  return { rows: [...fresh.values()], duplicates };
}
