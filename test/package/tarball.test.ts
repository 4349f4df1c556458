import { readFileSync } from 'node:fs';
import { publint } from 'publint';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { CHECKOUT, createWorkspace, manifest, run } from '../support/installed-package.js';
import { APP_FOLDER, testInstalledPackage } from './installed.js';

let workspace, tarball, project;

beforeAll(async () => {
  workspace = createWorkspace();
  tarball = await workspace.tarball();
  project = await workspace.install(tarball, APP_FOLDER);
});
afterAll(() => workspace.remove());

testInstalledPackage(() => project);

test('it brings idb-keyval and ulid, and nothing else', () => {
  const { packages } = JSON.parse(readFileSync(`${project}/package-lock.json`, 'utf8'));
  expect(Object.keys(packages).map((path) => path.replace('node_modules/', ''))).toEqual([
    '',
    'emlog',
    'idb-keyval',
    'ulid',
  ]);
});

test('publint finds nothing to say', async () => {
  const { messages } = await publint({
    pkgDir: `${project}/node_modules/${manifest.name}`,
    pack: false,
    level: 'warning',
  });
  expect(messages).toEqual([]);
});

test('the declarations need no package that a user lacks, and type req.log and request.log', async () => {
  const flags = ['--strict', '--noEmit', '--module', 'nodenext', '--types', 'node', '--skipDefaultLibCheck'];
  const tsc = [`${CHECKOUT}node_modules/typescript/bin/tsc`, '--typeRoots', `${CHECKOUT}node_modules/@types`];
  expect(await run(process.execPath, [...tsc, ...flags, 'types.mts', 'types.cts'], project)).toBe('');
});

test('the types resolve in every module mode', async () => {
  const attw = 'node_modules/@arethetypeswrong/cli/dist/index.js';
  expect(await run(process.execPath, [attw, tarball], CHECKOUT)).toContain('No problems found');
});
