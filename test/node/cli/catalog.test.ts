import nodeModule from 'node:module';
import { expect, test } from 'vitest';
import { emlog, project } from '../../support/cli.js';

const FAILED = { code: 'locpip001', severity: 'error', message: 'Loan approval failed' };
const EVENTS = `{ failed: ${JSON.stringify(FAILED)} }`;
const published = (...types) => JSON.stringify({ emlogCatalog: 1, types });

test("an app's log.ts is published with its JSON Schemas, whatever else it does as it loads", async () => {
  const cwd = project(
    {
      'package.json': '{"name":"app","version":"1.0.0"}',
      'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } } // with a comment',
      'src/team.ts': `export enum Team { Loans = 'LOC' }`,
      'src/tags/index.ts': `export const tags: string[] = ['loans'];`,
      'src/schemas.ts': `import { z } from 'zod'; export const loan = z.object({ loanId: z.string(), due: z.date().optional() });`,
      'src/log.ts': `
        import { createLogger, defineCatalog, Logger } from 'emlog';
        import { version } from '../package.json';
        import { loan } from './schemas.js';
        import { tags } from './tags';
        import { Team } from '@/team';
        export const events = defineCatalog({ failed: { ...${JSON.stringify(FAILED)}, tags, pii: ['loanId'], schema: loan } });
        export default events;
        export const log: Logger = createLogger({ team: Team.Loans, appName: 'app', appVersion: version });
        log.warn('loaded'); console.log('loaded'); setInterval(() => {}, 1000);`,
    },
    ['typescript', 'zod'],
  );
  const { status, stdout } = await emlog(['catalog', 'src/log.ts'], { cwd });
  const schema = expect.objectContaining({
    properties: { loanId: { type: 'string' }, due: {} },
    required: ['loanId'],
  });
  expect(JSON.parse(stdout)).toEqual({
    emlogCatalog: 1,
    types: [{ name: 'failed', ...FAILED, tags: ['loans'], pii: ['loanId'], schema }],
  });
  expect(status).toBe(0);
});

test("TypeScript with no compiler in the project is read by Node's own, or gets one line on what to do", async () => {
  const cwd = project({ 'log.ts': `export const events: object = ${EVENTS};` });
  expect(await emlog(['catalog', 'log.ts'], { cwd, env: { NODE_PATH: '' } })).toMatchObject(
    nodeModule.stripTypeScriptTypes
      ? { status: 0, stdout: expect.stringContaining('locpip001') }
      : { status: 2, stderr: expect.stringMatching(/^emlog: cannot load log.ts: .*install typescript.*\n$/) },
  );
});

test('ES modules, CommonJS and published JSON are merged, and a schema that cannot be exported is named', async () => {
  const cwd = project(
    {
      'a.mjs': `import * as v from 'valibot'; export default { a: { code: 'appaaa001', severity: 'info', schema: v.object({}) } };`,
      'b.cjs': `module.exports = { events: ${EVENTS} };`,
      'c.json': Buffer.from(
        `\ufeff${published({ name: 'c', code: 'appccc001', severity: 'warn' })}`,
        'utf16le',
      ),
    },
    ['valibot'],
  );
  const { status, stdout, stderr } = await emlog(['catalog', 'a.mjs', 'b.cjs', 'c.json', './c.json'], {
    cwd,
  });
  expect(JSON.parse(stdout).types.map(({ name }) => name)).toEqual(['a', 'failed', 'c']);
  expect(stderr).toBe('a.mjs: a is published without its schema: install @valibot/to-json-schema\n');
  expect(status).toBe(0);
});

test("codes that clash between apps, or with emlog's own, are named and nothing is published", async () => {
  const cwd = project({
    'a.json': published({ name: 'failed', ...FAILED }),
    'b.json': published({ name: 'other', ...FAILED }, { name: 'mine', code: 'puilog001', severity: 'info' }),
  });
  expect(await emlog(['catalog', 'a.json', 'b.json'], { cwd })).toEqual({
    status: 1,
    stdout: '',
    stderr:
      'locpip001 is both failed in a.json and other in b.json\n' +
      "puilog001 is both freeMessage in emlog's built-in catalog and mine in b.json\n",
  });
});

test("Markdown shows users' text as text", async () => {
  const schema = {
    properties: { loan: { type: 'object', properties: { id: { enum: ['a|b'] } }, required: ['id'] } },
  };
  const type = { name: 'a_b', ...FAILED, message: 'a | b\n<img src=x>', description: '# [x](y) `z`', schema };
  const { stdout } = await emlog(['catalog', 'a.json', '--format', 'markdown'], {
    cwd: project({ 'a.json': published(type) }),
  });
  expect(stdout).toContain('| [locpip001](#locpip001) | error | a\\_b | a \\| b &lt;img src=x&gt; |\n');
  expect(stdout).toContain('\n\\# \\[x\\](y) \\`z\\`\n');
  expect(stdout).toContain('| loan.id | "a\\|b" | yes |');
});

test.each([
  ['empty.mjs', 'export const x = 1;', /empty.mjs exports no catalog/],
  ['throws.mjs', 'throw new Error("no window")', /cannot load throws.mjs: no window/],
  ['next.json', '{"emlogCatalog":2,"types":[]}', /next.json is not a published catalog/],
  ['ansi.json', Buffer.from(published({ name: 'Zoë', ...FAILED }), 'latin1'), /ansi.json: it is not Unicode/],
  ['code.json', published({ name: 'x', code: 'abc', severity: 'info' }), /code.json: x.code must be/],
])('%s gets one clear line and status 2', async (file, content, message) => {
  const { status, stderr } = await emlog(['catalog', file], { cwd: project({ [file]: content }) });
  expect(stderr.trim().split('\n')).toEqual([expect.stringMatching(message)]);
  expect(status).toBe(2);
});
