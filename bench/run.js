// npm run bench [-- suite ...]. Each suite is a folder whose index.js prints Markdown tables.
import { execSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';

const here = new URL('.', import.meta.url);
const suites = readdirSync(here).filter((name) => existsSync(new URL(`${name}/index.js`, here)));
const chosen = process.argv.length > 2 ? process.argv.slice(2) : suites;

const unknown = chosen.find((name) => !suites.includes(name));
if (unknown) {
  console.error(`There is no suite "${unknown}". The suites are ${suites.join(', ')}.`);
  process.exit(2);
}
if (!existsSync(new URL('node_modules', here))) execSync('npm ci', { cwd: here, stdio: ['ignore', 2, 2] });

console.log(`Node ${process.versions.node} on ${availableParallelism()} cores of ${cpus()[0].model}`);
for (const name of chosen) await import(`./${name}/index.js`);
