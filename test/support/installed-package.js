// The package as a user gets it: installed by npm into a project outside the checkout.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));
export const manifest = JSON.parse(readFileSync(join(CHECKOUT, 'package.json'), 'utf8'));

/** A Vite build earlier in this process leaves NODE_ENV at production, under which npm skips devDependencies. */
const environment = (added) => ({ ...process.env, NODE_ENV: undefined, ...added });

/** Runs a command to its end and gives its stdout. If it fails, the error has all that it printed. */
export async function run(command, args, cwd, env) {
  const options = { cwd, env: environment(env), shell: process.platform === 'win32' };
  try {
    return (await promisify(execFile)(command, args, options)).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

/** Starts a server, and waits until it prints its URL. */
export async function startServer(command, args, cwd, env) {
  const child = spawn(command, args, { cwd, env: environment(env) });
  const closed = once(child, 'close');
  const server = { stdout: '', stderr: '', stop: () => (child.kill(), closed) };
  server.url = await new Promise((resolve, reject) => {
    for (const stream of ['stdout', 'stderr']) {
      child[stream].on('data', (chunk) => {
        const [url] = /http:\/\/127\.0\.0\.1:\d+(?=\D)/.exec((server[stream] += chunk)) ?? [];
        if (url) resolve(url);
      });
    }
    closed.then(() => reject(new Error(`${command} ended: ${server.stdout}${server.stderr}`)), reject);
  });
  return server;
}

/** A folder outside the checkout, in which the package is packed and installed. */
export function createWorkspace() {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'emlog-')));

  function copyOfCheckout(name, paths) {
    for (const path of paths.filter((each) => each && existsSync(join(CHECKOUT, each)))) {
      cpSync(join(CHECKOUT, path), join(root, name, path), { recursive: true });
    }
    return join(root, name);
  }

  const sourceFiles = async (...folders) =>
    (await run('git', ['ls-files', '-z', '-co', '--exclude-standard', ...folders], CHECKOUT)).split('\0');

  return {
    /** Packs a copy with no scripts, because `prepare` would rebuild dist/ under the other tests. */
    async tarball() {
      const copy = copyOfCheckout('packed', [...manifest.files, 'README.md', 'LICENSE']);
      writeFileSync(join(copy, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
      return join(copy, (await run('npm', ['pack', '--silent'], copy)).trim());
    },

    /** The URL of a repository that holds the working tree, with nothing built. */
    async gitUrl() {
      const copy = copyOfCheckout('repository', await sourceFiles());
      const author = [
        '-c',
        'user.name=test',
        '-c',
        'user.email=test@example.com',
        '-c',
        'commit.gpgsign=false',
      ];
      for (const args of [['init'], ['add', '.'], [...author, 'commit', '-m', 'Test']])
        await run('git', args, copy);
      return `git+file://${copy}`;
    },

    /** Copies a project from the checkout, and installs emlog into it from `source`. */
    async install(source, folder) {
      const project = join(copyOfCheckout('projects', await sourceFiles(folder)), folder);
      if (!existsSync(join(project, 'package.json')))
        writeFileSync(join(project, 'package.json'), '{"type":"module"}');
      await run(
        'npm',
        ['install', '--prefer-offline', '--no-audit', '--no-fund', `emlog@${source}`],
        project,
      );
      return project;
    },

    remove: () => rmSync(root, { recursive: true, force: true }),
  };
}
