// Counts over time and facets. The rows that the index is sure of are counted without reading their records.
import { Tally, type Facets } from '../../../search/facets.js';
import { nameOf } from '../../../search/fields.js';
import type { Count } from '../../store.js';
import {
  columnPart,
  nameKey,
  SEVERITIES_PART,
  SEVERITY_BYTES,
  TIMES_PART,
  timesIn,
  visitColumn,
} from './block.js';
import { MAYBE, NO, YES, type Candidate } from './candidate.js';
import type { Selection } from './select.js';
import { FEW_ROWS, keySieve } from './sieves.js';

/** Blocks that leave few lines to read share a query. */
const LINES_AT_ONCE = 256;

export async function countOverTime(
  selection: Selection,
  { start, stepMs }: { start: number; stepMs: number },
): Promise<Count[]> {
  /** For each step, a count for each severity's byte. */
  const steps: Float64Array[] = [];
  const stepOf = (time: number): number => Math.floor((time - start) / stepMs);
  const spansSteps = ({ block }: Candidate): boolean => stepOf(block.earliest) !== stepOf(block.latest);

  function countsAt(time: number): Float64Array {
    const step = stepOf(time);
    steps[step] ??= new Float64Array(SEVERITY_BYTES.length);
    return steps[step];
  }

  function countCertain(candidate: Candidate): void {
    const { verdicts, block } = candidate;
    const severities = candidate.part(SEVERITIES_PART)!;
    const onlyStep = spansSteps(candidate) ? undefined : countsAt(block.earliest);
    const times = timesIn(candidate.part(TIMES_PART));
    for (let row = 0; row < verdicts.length; row++)
      if (verdicts[row] === YES) (onlyStep ?? countsAt(times[row]!))[severities[row]!]!++;
  }

  for await (const wave of selection.waves('desc')) {
    await selection.load(wave.filter(spansSteps), TIMES_PART);
    for (const candidate of wave) if (candidate.isBuilt) countCertain(candidate);
    const undecided = wave.flatMap((candidate) => candidate.seqs(MAYBE, MAYBE));
    for await (const found of selection.read(undecided, 'time', 'severity'))
      for (const { time, severity } of found) countsAt(time)[SEVERITY_BYTES.indexOf(severity)]!++;
  }
  return steps.flatMap((counts, step) =>
    SEVERITY_BYTES.flatMap((severity, byte) =>
      severity && counts[byte] ? { step, severity, count: counts[byte] } : [],
    ),
  );
}

export async function countValues(
  selection: Selection,
  { field, limit }: { field: string; limit: number },
): Promise<Facets> {
  const tally = new Tally(field);
  const columnName = columnPart(nameOf(field));
  const presence = keySieve(nameKey(nameOf(field)), YES);

  /** Counts what the index can, and gives the records whose lines must be read. */
  function countFromIndex(candidate: Candidate): number[] {
    if (candidate.count <= FEW_ROWS || !candidate.isBuilt) return candidate.seqs(MAYBE, YES);
    const { verdicts, block } = candidate;
    const column = candidate.part(columnName);
    const present = column ? undefined : presence.judge(candidate);
    const unread: number[] = [];
    for (let row = 0; row < verdicts.length; row++)
      if (verdicts[row] === MAYBE || (verdicts[row] !== NO && present?.[row])) unread.push(block.first + row);
    tally.addRecords(candidate.count - unread.length);
    if (column) tallyColumn(tally, column, verdicts);
    return unread;
  }

  for await (const wave of selection.waves('desc')) {
    const crowded = wave.filter(({ count }) => count > FEW_ROWS);
    await selection.load(crowded, columnName);
    await selection.load(
      crowded.filter((candidate) => !candidate.part(columnName)),
      ...presence.parts,
    );
    const unread: number[] = [];
    for (const candidate of wave) {
      if (tally.isFull && !unread.length) return tally.top(limit, true);
      unread.push(...countFromIndex(candidate));
      if (unread.length < LINES_AT_ONCE && !tally.isFull && candidate !== wave.at(-1)) continue;
      for await (const found of selection.read(unread.splice(0), 'line'))
        for (const { line } of found) tally.addLine(line);
    }
  }
  return tally.top(limit, false);
}

function tallyColumn(tally: Tally, column: Uint8Array, verdicts: Uint8Array): void {
  visitColumn(column, tally.isWanted, (value, visitRows) => {
    let count = 0;
    visitRows((row) => {
      if (verdicts[row] === YES) count++;
    });
    if (count) tally.addValue(value, count);
  });
}
