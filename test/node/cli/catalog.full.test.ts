import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { emlog, project } from '../../support/cli.js';
import { installAside } from '../../support/install-aside.js';

test("a project's esbuild compiles its catalog, and its converter exports a valibot schema", async () => {
  const installed = installAside('esbuild@0.25', 'valibot@1', '@valibot/to-json-schema@1');
  const cwd = project({
    'log.ts': `import * as v from 'valibot';
      const schema: unknown = v.object({ loanId: v.string(), due: v.date() });
      export const events = { failed: { code: 'locpip001', severity: 'error', schema } };`,
  });
  for (const name of ['esbuild', 'valibot', '@valibot']) {
    symlinkSync(join(installed, 'node_modules', name), join(cwd, 'node_modules', name), 'junction');
  }
  const { stdout, stderr } = await emlog(['catalog', 'log.ts'], { cwd, env: { NODE_PATH: '' } });
  expect(stderr).toBe('');
  expect(JSON.parse(stdout).types[0].schema.properties).toEqual({ loanId: { type: 'string' }, due: {} });
});
