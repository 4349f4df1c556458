// Counts over time and facets. The rows that the index is sure of are counted without reading their records.
import { SEVERITIES, type Severity } from '../../../../../shared/record/record.js';
import { Tally, type Facets } from '../../../search/facets.js';
import type { Count, Steps } from '../../records.js';
import { SEVERITIES_PART, severitiesIn, TIMES_PART, timesIn } from './block.js';
import type { Candidate } from './candidate.js';
import { tallyColumn } from './columns.js';
import type { RowSet } from './rows.js';
import type { Selection } from './selection.js';
import { columnLookUp } from './sieves.js';

/** Blocks that leave few records to read share a query. */
const RECORDS_AT_ONCE = 256;
/** A field that has many values fills the tally within about this many blocks. */
const FIRST_WAVE_OF_FACETS = 32;

export async function countOverTime(selection: Selection, { start, stepMs }: Steps): Promise<Count[]> {
  /** For each severity, the count at each step. */
  const counts = Object.fromEntries(SEVERITIES.map((severity) => [severity, [] as number[]])) as Record<
    Severity,
    number[]
  >;
  const stepOf = (time: number): number => Math.floor((time - start) / stepMs);
  const spansSteps = ({ block }: Candidate): boolean => stepOf(block.earliest) !== stepOf(block.latest);

  function add(steps: number[], time: number, count: number): void {
    const step = stepOf(time);
    steps[step] = (steps[step] ?? 0) + count;
  }

  /** Counts what the index can, and gives the rows whose records must be read. */
  function countFromIndex(candidate: Candidate): RowSet {
    const { sure, possible, block } = candidate;
    if (!candidate.usesParts) return possible;
    const timeOf = spansSteps(candidate) && timesIn(candidate.part(TIMES_PART)!);
    for (const [severity, rows] of severitiesIn(candidate.part(SEVERITIES_PART)!)) {
      const steps = counts[severity];
      if (timeOf) for (const row of rows.and(sure).toArray()) add(steps, timeOf(row), 1);
      else add(steps, block.earliest, rows.and(sure).size);
    }
    return possible.without(sure);
  }

  for await (const wave of selection.waves('desc', Infinity)) {
    await selection.load(wave, SEVERITIES_PART);
    await selection.load(wave.filter(spansSteps), TIMES_PART);
    const unread = wave.flatMap((candidate) => candidate.seqsOf(countFromIndex(candidate)));
    for await (const found of selection.read(unread, 'time', 'severity'))
      for (const { time, severity } of found) add(counts[severity], time, 1);
  }
  return SEVERITIES.flatMap((severity) =>
    counts[severity].flatMap((count, step) => (count ? { step, severity, count } : [])),
  );
}

export async function countValues(
  selection: Selection,
  { field, limit }: { field: string; limit: number },
): Promise<Facets> {
  const tally = new Tally(field);
  const { prepare, columnIn, leftOutRowsIn } = columnLookUp(field);

  /** Counts what the index can, and gives the rows whose records must be read. */
  function countFromIndex(candidate: Candidate): RowSet {
    if (!candidate.usesParts) return candidate.possible;
    const column = columnIn(candidate);
    const counted = column ? candidate.sure : candidate.sure.without(leftOutRowsIn(candidate));
    tally.addRecords(counted.size);
    if (column) tallyColumn(column, counted, tally);
    return candidate.possible.without(counted);
  }

  for await (const wave of selection.waves('desc', FIRST_WAVE_OF_FACETS)) {
    await prepare(wave, selection.load);
    const unread: number[] = [];
    for (const candidate of wave) {
      if (tally.isFull && !unread.length) return tally.top(limit, true);
      unread.push(...candidate.seqsOf(countFromIndex(candidate)));
      if (unread.length < RECORDS_AT_ONCE && !tally.isFull && candidate !== wave.at(-1)) continue;
      for await (const found of selection.read(unread.splice(0), 'line'))
        for (const { line } of found) tally.addLine(line);
    }
  }
  return tally.top(limit, false);
}
