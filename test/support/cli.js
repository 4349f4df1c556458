import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { APP } from './records.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const EMLOG_BIN = join(ROOT, 'dist/esm/node/cli/main.js');

/** Starts Node. `output` grows as it writes, and `exited` gives the final output with the status. */
export function startNode(args, { cwd, env } = {}) {
  const child = spawn(process.execPath, args, { cwd, env: { ...process.env, NO_COLOR: '1', ...env } });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  // A command that refuses its flags leaves its input unread.
  child.stdin.on('error', () => {});
  onTestFinished(() => void child.kill());
  const exited = new Promise((resolve) => child.on('close', (status) => resolve({ status, ...output })));
  return { child, output, exited };
}

/** Runs the built command to its end. */
export function emlog(args, { input = '', ...options } = {}) {
  const { child, exited } = startNode([EMLOG_BIN, ...args], options);
  child.stdin.end(input);
  return exited;
}

/** A folder for one test, with these files, in which emlog and these of our packages are installed. */
export function project(files = {}, packages = []) {
  const folder = mkdtempSync(join(tmpdir(), 'emlog-project-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const place = (name) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    return join(folder, name);
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(place(name), content);
  symlinkSync(ROOT, place('node_modules/emlog'), 'junction');
  for (const name of packages)
    symlinkSync(join(ROOT, 'node_modules', name), place(`node_modules/${name}`), 'junction');
  return folder;
}

/** A valid record with no id, with these fields changed. */
export const sampleRecord = (fields = {}) => ({
  emLog: '1.0',
  time: '2025-03-04T09:30:00.000Z',
  code: 'locpip001',
  message: 'Loan approval failed',
  severity: 'error',
  logger: 'LOC.Pipeline',
  ...APP,
  correlationId: '4bf92f3577b34da6a3ce929d0e0e4736',
  ...fields,
});

export const sampleLine = (fields) => JSON.stringify(sampleRecord(fields));
