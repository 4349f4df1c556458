// Follows a page of the manual as its reader does: saves its files, and runs its commands.
import { cpSync, readFileSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, vi } from 'vitest';
import { project, startNode } from './cli.js';
import { freePorts } from './free-ports.js';
import { CHECKOUT, manifest } from './installed-package.js';

/** What `npx` would find. */
const PROGRAMS = { vite: 'node_modules/vite/bin/vite.js', emlog: `node_modules/emlog/${manifest.bin.emlog}` };
/** These stand in for the page's `npm install` lines. */
const PACKAGES = ['idb-keyval', 'ulid', 'express', 'vite', '@photostructure/sqlite'];
const START_TIMEOUT_MS = 60_000;

/** The code blocks that start with a file's name in a comment, by that name. */
export const filesOf = (text) =>
  Object.fromEntries(
    [...text.matchAll(/^```\w+\n(?=(?:\/\/|<!--) (\S+\.\w+)(?: -->)?\n)([^]*?)^```$/gm)].map(
      ([, name, code]) => [name, code],
    ),
  );

const commandsOf = (text) =>
  [...text.matchAll(/^```sh\n([^]*?)\n```$/gm)].flatMap(([, lines]) => lines.split('\n'));

/** A project with the page's files and `otherFiles`. Only the page's port numbers are changed. */
export async function follow(page, otherFiles = {}) {
  const [appPort, collectorPort] = (await freePorts(2)).map(String);
  const text = readFileSync(join(CHECKOUT, page), 'utf8').replace(/\b(3000|4319)\b/g, (port) =>
    port === '3000' ? appPort : collectorPort,
  );
  const cwd = project({ 'package.json': '{"type":"module"}', ...otherFiles, ...filesOf(text) }, PACKAGES);
  // Vite takes a linked package for the app's own source, so emlog is copied as npm would copy it.
  const installed = join(cwd, 'node_modules/emlog');
  unlinkSync(installed);
  for (const name of ['package.json', 'dist/esm'])
    cpSync(join(CHECKOUT, name), join(installed, name), { recursive: true });

  /** Starts the page's first command that holds `part`. */
  function launch(part) {
    const words = commandsOf(text)
      .find((command) => command.includes(part))
      .split(' ');
    const variables = words.filter((word) => /^[A-Z_]+=/.test(word));
    const [runner, ...args] = words.slice(variables.length);
    const env = { NODE_ENV: undefined, EMLOG_PORT: collectorPort };
    for (const [name, value] of variables.map((variable) => variable.split('='))) env[name] = value;
    return startNode(runner === 'npx' ? [PROGRAMS[args[0]], ...args.slice(1)] : args, { cwd, env });
  }

  return {
    cwd,
    /** The addresses that the page tells its reader to open. */
    links: [...text.matchAll(/<(http:[^>]+)>/g)].map(([, url]) => url),
    async run(part) {
      const { status, stderr } = await launch(part).exited;
      expect(status, stderr).toBe(0);
    },
    /** Starts a server, and gives the first `count` addresses that it prints. */
    start(part, count = 1) {
      const { output } = launch(part);
      return vi.waitFor(() => {
        const urls = output.stdout.match(/http:\/\/[^\s"]+(?=[\s"])/g) ?? [];
        expect(urls.length, output.stdout + output.stderr).toBeGreaterThanOrEqual(count);
        return urls;
      }, START_TIMEOUT_MS);
    },
  };
}
