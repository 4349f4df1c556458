// One file into a destination: read, normalise, give an id, send in batches.
import { stringifyExact } from '../../../shared/formats/exact-json.js';
import { faultOf } from '../../../shared/wire/validate.js';
import { createIdDeriver } from '../../log-files/derived-ids.js';
import type { Entry, RecordEntry } from '../../log-files/entry.js';
import { normalizeRecord } from '../../log-files/normalize.js';
import { readLogFile } from '../../log-files/read.js';
import { nameOf } from '../../log-files/text.js';
import { explain } from '../log-file-input.js';
import type { Destination } from './destination.js';
import type { Progress } from './progress.js';

export interface Counts {
  imported: number;
  duplicates: number;
  rejected: number;
  /** Banners, and other lines that are not JSON. */
  skipped: number;
  /** How many records had each field respelled, or lost a prefix. */
  normalized: Map<string, number>;
}

interface ImportRun {
  destination: Destination;
  progress: Progress;
  counts: Counts;
  encoding?: string;
}

/** Large enough that a commit's cost is spread thin, and under the 1 MB that proxies allow by default. */
const BATCH_LENGTH = 512 * 1024;
/** What has come through a live pipe is sent after this long, however little it is. */
const GATHER_MS = 500;

export async function importFile(
  path: string,
  { destination, progress, counts, encoding }: ImportRun,
): Promise<void> {
  const deriveId = createIdDeriver();
  let batch: { json: string; line: number }[] = [];
  let batchLength = 0;
  let sendAt = 0;

  function reject(line: number | undefined, reason: string): Promise<void> {
    counts.rejected++;
    return progress.tell(`${nameOf(path)}${line ? `:${line}` : ''}: ${reason}`);
  }

  function take(entry: Entry): Promise<void> | void {
    if (entry.kind === 'record') return takeRecord(entry);
    if (!entry.reason) return;
    if (entry.kind === 'broken') return reject(entry.line, explain(entry));
    counts.skipped++;
    return progress.tell(`${nameOf(path)}:${entry.line}: ${explain(entry)}`);
  }

  function takeRecord({ text, value, line, prefix }: RecordEntry): Promise<void> | void {
    const changes = prefix ? ['prefix'] : [];
    let json = text;
    if (!value.id || text.includes('\n') || faultOf(value)) {
      const { record, changed } = normalizeRecord(text);
      const fault = faultOf(record);
      if (fault) return reject(line, fault);
      record.id ??= deriveId(stringifyExact(record), Date.parse(record.time as string) || 0);
      json = stringifyExact(record);
      changes.push(...changed);
    }
    for (const change of changes) counts.normalized.set(change, (counts.normalized.get(change) ?? 0) + 1);
    if (batch.push({ json, line }) === 1) sendAt = performance.now() + GATHER_MS;
    batchLength += json.length;
  }

  async function send(): Promise<void> {
    const sent = batch;
    batch = [];
    batchLength = 0;
    const { accepted, duplicates, rejected } = await destination.send(sent.map(({ json }) => json));
    counts.imported += accepted;
    counts.duplicates += duplicates;
    for (const each of rejected) await reject(sent[each?.line - 1]?.line, String(each?.reason));
    progress.show(counts.imported + counts.duplicates);
  }

  const reader = readLogFile(path, { encoding, onBytes: progress.addBytes });
  for (;;) {
    const next = reader.next();
    if (batch.length && !(await settlesWithin(next, sendAt - performance.now()))) await send();
    const { done, value: entries } = await next;
    if (done) break;
    for (const entry of entries) await take(entry);
    if (batchLength >= BATCH_LENGTH) await send();
  }
  if (batch.length) await send();
}

const settlesWithin = (promise: Promise<unknown>, timeMs: number): Promise<boolean> =>
  new Promise((resolve) => {
    const timer = setTimeout(resolve, Math.max(timeMs, 0), false);
    const settle = (): void => {
      clearTimeout(timer);
      resolve(true);
    };
    promise.then(settle, settle);
  });
