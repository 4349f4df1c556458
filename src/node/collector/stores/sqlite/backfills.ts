// Work that follows from the records and is too long for one transaction, such as indexing those of an older
// version. It runs in small steps between batches, and each step commits with a note of how far it got.
import type { UpgradeProgress } from '../../../../shared/wire/read-api.js';
import { createOutageLog, report } from '../../health/report.js';
import { inBackground } from '../../scheduling/background.js';
import type { Connection, Write } from './connection.js';

/** Both are values of `seq`. */
export interface Position {
  /** The last record that has been dealt with. */
  reached: number;
  /** The last record that the database had when it was migrated. */
  through: number;
}

export interface Backfill {
  /** As the migration gave it to `startBackfill`. */
  name: string;
  /** Reads a few records and says what to write, or gives undefined when there is nothing to do. */
  step(position: Position): Promise<{ reached: number; writes: Write[] } | undefined>;
}

export interface Backfills {
  /** Takes one step of each, or joins the round under way. Gives whether there was anything to do. */
  round(): Promise<boolean>;
  /** Sees to it that rounds run within this time, until nothing is left. */
  schedule(delayMs: number): void;
  /** Undefined once every record of an older version has been dealt with. */
  progress(): Promise<UpgradeProgress | undefined>;
  /** Resolves once the round under way has ended. */
  stop(): Promise<void>;
}

const RETRY_MS = 10_000;
/** An upgrade of fewer records is over too soon to mention. */
const LEAST_TO_REPORT = 10_000;
const REPORT_INTERVAL_MS = 10_000;

/** Fails its transaction if another process has taken a step meanwhile, since `revision` may not be null. */
const ADVANCE =
  'UPDATE backfills SET reached = ?, revision = CASE WHEN revision = ? THEN revision + 1 END WHERE name = ?';

/** Gives a function to call after each round, which tells the operator now and then how far an upgrade has got. */
function progressReporter(progress: Backfills['progress']): () => Promise<void> {
  let state: 'silent' | 'reported' | 'over' = 'silent';
  let dueAt = 0;
  return async () => {
    if (state === 'over') return;
    const upgrade = await progress();
    if (!upgrade || (state === 'silent' && upgrade.total < LEAST_TO_REPORT)) {
      if (state === 'reported') report('the upgrade of the store is complete');
      state = 'over';
    } else if (performance.now() >= dueAt) {
      const percent = Math.floor((100 * upgrade.done) / upgrade.total);
      report(
        `upgrading the store: ${percent}% indexed; until it is done, searches find everything but are slow`,
      );
      state = 'reported';
      dueAt = performance.now() + REPORT_INTERVAL_MS;
    }
  };
}

export function createBackfills(
  { query, transact }: Pick<Connection, 'query' | 'transact'>,
  backfills: Backfill[],
): Backfills {
  let running: Promise<boolean> | undefined;
  let isStopped = false;
  const outages = createOutageLog();
  const reportProgress = progressReporter(progress);
  const background = inBackground('update the indexes', catchUp);

  async function takeStep({ name, step }: Backfill): Promise<boolean> {
    const [found] = await query<Position & { revision: number }>('SELECT * FROM backfills WHERE name = ?', [
      name,
    ]);
    const result = found && (await step(found));
    if (!result) return false;
    try {
      await transact([
        { sql: ADVANCE, valueLists: [[result.reached, found.revision, name]] },
        ...result.writes,
      ]);
    } catch (error) {
      if (!(error as Error).message.includes('backfills.revision')) throw error;
    }
    return true;
  }

  async function takeSteps(): Promise<boolean> {
    let hasWorked = false;
    for (const backfill of backfills) if (!isStopped && (await takeStep(backfill))) hasWorked = true;
    return hasWorked;
  }

  function round(): Promise<boolean> {
    running ??= takeSteps().finally(() => {
      running = undefined;
    });
    return running;
  }

  /** Gives the time until it should run again. */
  async function catchUp(): Promise<number> {
    try {
      // A round that is under way may have looked before the work arrived.
      await running;
      while (await round()) await reportProgress();
      outages.worked('indexing', 'the indexes are being updated again');
      return Infinity;
    } catch (error) {
      if (!isStopped)
        outages.failed(
          'indexing',
          `cannot update the indexes, so searches may be slow: ${(error as Error).message}`,
        );
      return RETRY_MS;
    }
  }

  async function progress(): Promise<UpgradeProgress | undefined> {
    const [found] = await query<UpgradeProgress>(
      `SELECT max(0, reached - earlier) AS done, through - earlier AS total
       FROM backfills, (SELECT min(seq) - 1 AS earlier FROM records)
       WHERE reached < through AND earlier < through ORDER BY reached LIMIT 1`,
    );
    return found;
  }

  return {
    round,
    schedule: background.schedule,
    progress,
    async stop() {
      isStopped = true;
      await Promise.allSettled([background.stop(), running]);
    },
  };
}
