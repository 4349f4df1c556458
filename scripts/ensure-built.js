// Lets `npm start` and `npm test` work on a fresh clone: installs if it must, and builds.
import { execSync } from 'node:child_process';
import { statSync } from 'node:fs';

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const isInstalled = changedAt('node_modules/.package-lock.json') >= changedAt('package-lock.json');

// Their output goes to stderr, so that the first thing on stdout is the caller's own.
const run = (command) => execSync(command, { stdio: ['ignore', 2, 2] });

if (!isInstalled) run('npm ci --include=dev --ignore-scripts');
run('npm run --silent build');
