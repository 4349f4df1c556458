// npm run bench [-- --quick] [suite ...]. Each suite is a folder whose index.js prints Markdown tables.
import { execSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { clearProgress, elapsed, startSuite } from './progress.js';
import { IS_QUICK } from './settings.js';

const here = new URL('.', import.meta.url);
const suites = readdirSync(here).filter((name) => existsSync(new URL(`${name}/index.js`, here)));
const named = process.argv.slice(2).filter((argument) => argument !== '--quick');
const chosen = named.length ? named : suites;

const unknown = chosen.find((name) => !suites.includes(name));
if (unknown) {
  console.error(`There is no suite "${unknown}". Name any of ${suites.join(', ')}, with or without --quick.`);
  process.exit(2);
}
if (!existsSync(new URL('node_modules', here))) execSync('npm ci', { cwd: here, stdio: ['ignore', 2, 2] });

console.log(`Node ${process.versions.node} on ${availableParallelism()} cores of ${cpus()[0].model}`);
if (IS_QUICK)
  console.log('This is a quick run, with fewer turns and smaller databases, so its figures are rough.');
for (const [index, name] of chosen.entries()) {
  startSuite(`${name} (${index + 1} of ${chosen.length})`);
  await import(`./${name}/index.js`);
}
clearProgress();
console.error(`\nFinished in ${elapsed()}.`);
