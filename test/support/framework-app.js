// A framework's example as a user would have it: outside the checkout, with emlog from the packed tarball, built for production.
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import { freePort } from './free-ports.js';
import { installAside, installAsideWith } from './install-aside.js';
import { CHECKOUT, createWorkspace, manifest, run } from './installed-package.js';
import { parseRecord } from './records.js';

export const TOKEN = 'reader';

const NO_TELEMETRY = {
  NEXT_TELEMETRY_DISABLED: '1',
  NUXT_TELEMETRY_DISABLED: '1',
  ASTRO_TELEMETRY_DISABLED: '1',
};

function digest(...parts) {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(part);
  return hash.digest('hex').slice(0, 12);
}

function environmentOf({ folder, node, env }, port) {
  const origin = `http://127.0.0.1:${port}`;
  const bins = [join(folder, 'node_modules/.bin'), process.env.PATH];
  if (node) bins.unshift(join(installAside(node), 'node_modules/node/bin'));
  return {
    ...NO_TELEMETRY,
    PATH: bins.join(delimiter),
    HOST: '127.0.0.1',
    HOSTNAME: '127.0.0.1',
    PORT: `${port}`,
    ORIGIN: origin,
    EMLOG_TOKEN: TOKEN,
    EMLOG_COLLECTOR: `${origin}/logs/v1/emlog`,
    ...env,
  };
}

/** The example's own packages are installed once and linked in. Only emlog is unpacked each time. */
async function install(project, tarball) {
  const { dependencies, devDependencies } = JSON.parse(
    readFileSync(join(project.folder, 'package.json'), 'utf8'),
  );
  const packages = Object.entries({ ...dependencies, ...devDependencies, ...manifest.dependencies })
    .filter(([name]) => name !== 'emlog')
    .map(([name, version]) => `${name}@${version}`);
  // npm leaves out native packages whose engine is not the one that runs it.
  const installed = join(installAsideWith({ PATH: environmentOf(project).PATH }, packages), 'node_modules');
  // Hard links are quick, but cannot cross file systems.
  await run(
    'sh',
    ['-c', 'cp -al "$0" . || { rm -rf node_modules; cp -a "$0" .; }', installed],
    project.folder,
  );
  const emlog = join(project.folder, 'node_modules/emlog');
  mkdirSync(emlog);
  await run('tar', ['xzf', tarball, '--strip-components=1'], emlog);
}

/**
 * Builds the example with `build`, after adding `files` to it. Playwright starts over after a failed test, so the
 * build is kept, and used again for as long as the example and the package are the same.
 */
export async function buildExample({ example, build, files = {}, node, env }) {
  const folder = join(realpathSync(tmpdir()), `emlog-${basename(example)}-${digest(CHECKOUT)}`);
  const project = { folder, node, env };
  const source = join(CHECKOUT, example);
  const listed = await run('git', ['ls-files', '-z', '-co', '--exclude-standard'], source);
  const paths = listed.split('\0').filter((path) => path && existsSync(join(source, path)));
  const workspace = createWorkspace();
  try {
    const tarball = await workspace.tarball();
    const contents = [tarball, ...paths.map((path) => join(source, path))].map((path) => readFileSync(path));
    const receipt = join(
      folder,
      `built-${digest(JSON.stringify([paths, build, files, node, env]), ...contents)}`,
    );
    if (!existsSync(receipt)) {
      rmSync(folder, { recursive: true, force: true });
      for (const path of paths) cpSync(join(source, path), join(folder, path));
      for (const [path, text] of Object.entries(files)) {
        mkdirSync(join(folder, path, '..'), { recursive: true });
        writeFileSync(join(folder, path), text);
      }
      await install(project, tarball);
      const port = await freePort();
      const output = await run(build[0], build.slice(1), folder, environmentOf(project, port));
      writeFileSync(receipt, JSON.stringify({ port, output }));
    }
    return { ...project, ...JSON.parse(readFileSync(receipt, 'utf8')) };
  } finally {
    workspace.remove();
  }
}

/**
 * Starts a server in the project, and returns once it has printed its address. An open port would not do as a sign,
 * because Vite opens and closes the port to see that it is free. `$PORT` in the command is filled in.
 */
export async function startApp(project, command, port = project.port) {
  const [program, ...args] = command.map((word) => word.replace('$PORT', port));
  const env = { ...process.env, NODE_ENV: undefined, ...environmentOf(project, port) };
  // A group of its own, so that the processes which it starts are stopped with it.
  const child = spawn(program, args, { cwd: project.folder, env, detached: true });
  const closed = once(child, 'close');
  const url = env.ORIGIN;
  const app = {
    ...project,
    url,
    stdout: '',
    stderr: '',
    /** The records on the server's stdout. */
    printed: () => (app.stdout.match(/\{"emLog":.*(?=\n)/g) ?? []).map(parseRecord),
    async read(path) {
      const response = await fetch(`${url}/logs/v1/${path}`, {
        headers: { authorization: `Bearer ${TOKEN}` },
      });
      if (!response.ok)
        throw new Error(`${path}: ${response.status} ${await response.text()}\n${app.stderr}`);
      return response.json();
    },
    /** The records that the mounted collector has, the server's and the browser's. */
    collected: async (query) =>
      (await app.read(`records?${new URLSearchParams(query)}`)).records.map(({ record }) => record),
    stop() {
      if (child.exitCode === null && !child.signalCode) process.kill(-child.pid, 'SIGKILL');
      return closed;
    },
  };
  for (const stream of ['stdout', 'stderr']) child[stream].on('data', (chunk) => (app[stream] += chunk));
  while (!stripVTControlCharacters(app.stdout).includes(`:${port}`)) {
    if (child.exitCode !== null) throw new Error(`${program} ended: ${app.stdout}${app.stderr}`);
    await sleep(20);
  }
  return app;
}
