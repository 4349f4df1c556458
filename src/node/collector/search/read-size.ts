// A read is bounded in length as well as in records, since anyone may send records of a megabyte each.

/** A read ends with the record that brings its lines to this many characters. */
export const LONGEST_READ = 8_000_000;

type Lines = { line?: string }[];

/** Whether a read ended at one of its bounds, so that more records may follow. */
export const isFullRead = (records: Lines, limit: number): boolean =>
  records.length >= limit || records.reduce((sum, { line = '' }) => sum + line.length, 0) >= LONGEST_READ;

/** The first of these records that make one read. */
export async function takeRead<Item extends Lines[number]>(
  records: Iterable<Item> | AsyncIterable<Item>,
  limit: number,
): Promise<Item[]> {
  const taken: Item[] = [];
  let length = 0;
  for await (const record of records) {
    taken.push(record);
    length += record.line?.length ?? 0;
    if (taken.length >= limit || length >= LONGEST_READ) break;
  }
  return taken;
}
