// Two databases that each hold a month of traffic, one with ten times the records of the other. They take minutes
// to make, so the suites of a run share them. An earlier release writes them if the run has one, and this build
// then upgrades them.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { showProgress } from '../progress.js';
import { whole } from '../report.js';
import { BUILD, byMode, RELEASE } from '../settings.js';
import { runScript, temporaryFolder, untilIndexed, withCollector } from './harness.js';

const SMALL = byMode({ full: 100_000, quick: 10_000 });
/** The index leaves fewer records than this for later. */
const LEFT_UNINDEXED = 256;

const folder = temporaryFolder();

async function monthOf(size) {
  const file = join(folder, `${size}.db`);
  showProgress(`writing ${whole(size)} records`);
  await runScript('month.js', file, size, RELEASE ?? BUILD);
  showProgress(`indexing ${whole(size)} records`);
  const [bytesBefore, start] = [statSync(file).size, performance.now()];
  await withCollector(`sqlite:${file}`, () => untilIndexed(file, LEFT_UNINDEXED));
  const upgradeSeconds = (performance.now() - start) / 1000;
  return { size, file, bytesBefore, bytes: statSync(file).size, upgradeSeconds };
}

export const MONTHS = [await monthOf(SMALL), await monthOf(10 * SMALL)];

/** Runs a collector on each month for as long as `work` takes, and gives it their URLs. */
export const withBothMonths = (work) =>
  withCollector(`sqlite:${MONTHS[0].file}`, (small) =>
    withCollector(`sqlite:${MONTHS[1].file}`, (large) => work([small, large])),
  );
