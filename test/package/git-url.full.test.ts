import { afterAll, beforeAll } from 'vitest';
import { createWorkspace } from '../support/installed-package.js';
import { APP_FOLDER, testInstalledPackage } from './installed.js';

let workspace, project;

beforeAll(async () => {
  workspace = createWorkspace();
  project = await workspace.install(await workspace.gitUrl(), APP_FOLDER);
});
afterAll(() => workspace.remove());

testInstalledPackage(() => project);
