// What a run was asked for: `--quick` on the command line, and BENCH_RELEASE in the environment.
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const IS_QUICK = process.argv.includes('--quick');

/** Picks a size or a count by the mode of the run. */
export const byMode = ({ full, quick }) => (IS_QUICK ? quick : full);

/** The folder of the build that is measured. */
export const BUILD = fileURLToPath(new URL('..', import.meta.url));

/** The folder of an earlier emlog, built, which some suites take as one more peer. */
export const RELEASE = process.env.BENCH_RELEASE && resolve(process.env.BENCH_RELEASE);
export const EARLIER = 'emlog, the earlier release';

/** The contenders' names for this build, and for the earlier one if the run has it. */
export const EMLOGS = RELEASE ? ['emlog', EARLIER] : ['emlog'];
