import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { installAside } from '../../support/install-aside.js';
import { CHECKOUT, run } from '../../support/installed-package.js';

const EMLOG = `import { requestLogger } from '${CHECKOUT}dist/esm/node/entries/node.js';`;

const PROGRAMS = {
  "Express's req.log is ours, and Fastify's request.log is its own": `
    import express from 'express';
    import Fastify from 'fastify';
    express().get('/', (req) => express().use(requestLogger(req.log)));
    Fastify().get('/', async (request) => [request.log.level, request.raw.log.setUser('u-17')]);`,
  "where pino-http is installed, req.log is pino's": `
    import type { IncomingMessage } from 'node:http';
    import 'pino-http';
    export const uses = (req: IncomingMessage) => [req.log.level, requestLogger];`,
};

test.each(Object.keys(PROGRAMS))('%s', async (name) => {
  const folder = mkdtempSync(
    join(installAside('pino-http@11', '@types/express@5', '@types/node@22'), 'program-'),
  );
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'program.mts'), EMLOG + PROGRAMS[name]);
  // Libraries are checked too, since that is where two declarations of `log` would clash.
  const flags = ['--ignoreConfig', '--strict', '--noEmit', '--module', 'nodenext', '--types', 'node'];
  const tsc = join(CHECKOUT, 'node_modules/typescript/bin/tsc');
  expect(await run(process.execPath, [tsc, ...flags, 'program.mts'], folder)).toBe('');
});
