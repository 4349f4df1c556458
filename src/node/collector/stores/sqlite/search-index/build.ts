// Makes a block from its records. This runs on the main thread, so it gives way every few milliseconds.
import { setImmediate as giveWay } from 'node:timers/promises';
import { hasWords, nameOf, pathBelow, walkFields } from '../../../search/fields.js';
import { foldCase, wordsOf } from '../../../search/words.js';
import { encodeSeverities, encodeTimes, type Block, type IndexedRecord, type Part } from './block.js';
import { encodeColumn, type PathValues } from './columns.js';
import { KeysWriter, leftOutKey } from './keys.js';
import { rowSetOf } from './rows.js';

/** Together, a block's columns take at most this share of the size of its lines. */
const COLUMNS_SHARE = 1 / 4;
const LEAST_COLUMN_BYTES = 16_384;
/** About what SQLite adds to each part. */
const PART_BYTES = 80;
const RECORDS_PER_TURN = 256;
const KEYS_PER_TURN = 8192;

/** A node in the tree of the paths that a block's records have. */
interface PathNode extends PathValues {
  children: Map<string, PathNode>;
}

/** For each key, the rows of each value that has it. */
type Keys = Map<string, number[][]>;

function addTo<Item>(lists: Map<string, Item[]>, key: string, item: Item): void {
  const list = lists.get(key);
  if (!list) lists.set(key, [item]);
  else if (list[list.length - 1] !== item) list.push(item);
}

/** The records are in order of `seq`, and within the range. */
export async function buildParts(
  range: Pick<Block, 'first' | 'last'>,
  records: IndexedRecord[],
): Promise<Part[]> {
  const paths = await gatherValues(range.first, records);
  const keys = await gatherKeys(paths);
  const columns: Part[] = [];
  let room = Math.max(LEAST_COLUMN_BYTES, COLUMNS_SHARE * sumOf(records, ({ line }) => line.length));
  for (const { name, named, bytes } of columnsBySize(paths)) {
    room -= bytes;
    if (room >= 0) columns.push(encodeColumn(name, named));
    else
      keys.set(
        leftOutKey(name),
        named.flatMap(({ values }) => [...values.values()]),
      );
  }
  return [
    encodeSeverities(range.first, records),
    encodeTimes(range, records),
    ...columns,
    ...(await encodeKeys(keys)),
  ];
}

function sumOf<Item>(items: Iterable<Item>, amountOf: (item: Item) => number): number {
  let sum = 0;
  for (const item of items) sum += amountOf(item);
  return sum;
}

async function gatherValues(first: number, records: IndexedRecord[]): Promise<PathValues[]> {
  const root: PathNode = { path: '', values: new Map(), children: new Map() };
  const nodes: PathNode[] = [];

  function below(parent: PathNode, key: string): PathNode {
    let node = parent.children.get(key);
    if (!node) {
      node = { path: pathBelow(parent.path, key), values: new Map(), children: new Map() };
      parent.children.set(key, node);
      nodes.push(node);
    }
    return node;
  }

  for (const [at, { seq, line }] of records.entries()) {
    if (at % RECORDS_PER_TURN === 0) await giveWay();
    const row = seq - first;
    walkFields(line, root, below, ({ values }, value) => addTo(values, value, row));
  }
  return nodes.filter(({ values }) => values.size);
}

/** A value is cut into words only once, however often it occurs. */
async function gatherKeys(paths: PathValues[]): Promise<Keys> {
  const keys: Keys = new Map();
  let cut = 0;
  for (const { values } of paths.filter(({ path }) => hasWords(path)))
    for (const [value, rows] of values) {
      const whole = foldCase(value);
      const words = wordsOf(whole);
      for (const word of words) addTo(keys, word, rows);
      if (words[0] !== whole) addTo(keys, whole, rows);
      cut++;
      if (cut % KEYS_PER_TURN === 0) await giveWay();
    }
  return keys;
}

/** The paths of each name, with an estimate of their column's size. The smallest come first. */
function columnsBySize(paths: PathValues[]): { name: string; named: PathValues[]; bytes: number }[] {
  const byName = new Map<string, PathValues[]>();
  for (const each of paths) addTo(byName, nameOf(each.path), each);
  const bytesOf = ({ path, values }: PathValues): number =>
    2 * path.length + sumOf(values, ([value, rows]) => value.length + 4 + 2 * rows.length);
  return [...byName]
    .map(([name, named]) => ({ name, named, bytes: PART_BYTES + sumOf(named, bytesOf) }))
    .sort((a, b) => a.bytes - b.bytes);
}

async function encodeKeys(keys: Keys): Promise<Part[]> {
  const writer = new KeysWriter();
  let written = 0;
  for (const [key, lists] of keys) {
    writer.add(key, lists.length === 1 ? lists[0]! : rowSetOf(lists).toArray());
    written++;
    if (written % KEYS_PER_TURN === 0) await giveWay();
  }
  return writer.finish();
}
