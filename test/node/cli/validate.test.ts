import { once } from 'node:events';
import { expect, test } from 'vitest';
import { emlog, EMLOG_BIN, project, sampleLine, startNode } from '../../support/cli.js';

test('a valid file with a banner passes, and the banner is named', async () => {
  const cwd = project({ 'app.log': `Listening on 3000\n${sampleLine()}\n` });
  expect(await emlog(['validate', 'app.log'], { cwd })).toEqual({
    status: 0,
    stdout: '1 record, 0 faults, 1 other line skipped\n',
    stderr: 'app.log:1: skipped, not a record: Listening on 3000\n',
  });
  expect((await emlog(['validate', '--strict', 'app.log'], { cwd })).status).toBe(1);
});

test('each fault is named by file, line and cause', async () => {
  const cwd = project({
    'a.log': `\n${sampleLine({ team: undefined })}\n{"emLog":"1`,
    'notes.txt': 'hello\n',
  });
  const input = sampleLine({ severity: 'ERROR' });
  const { status, stdout } = await emlog(['validate', 'a.log', '-', 'notes.txt'], { cwd, input });
  expect(status).toBe(1);
  expect(stdout.split('\n')).toEqual([
    'a.log:2: team is missing',
    'a.log:3: the record is cut short',
    expect.stringMatching(/^stdin:1: severity must be .* not "ERROR" \(emlog import mends this\)$/),
    'notes.txt: holds no emLog record',
    '2 records, 4 faults, 1 other line skipped',
    '',
  ]);
});

test.each([
  ['missing.log', 'cannot read missing.log: no such file or directory'],
  ['logs.zip', 'cannot read logs.zip: it is a zip archive; pipe it in with unzip -p'],
  ['logs.db', 'cannot read logs.db: it is a SQLite database; read it with emlog query --store sqlite:FILE'],
])('%s gets one clear line and status 2', async (file, message) => {
  const cwd = project({ 'logs.zip': 'PK\x03\x04rest', 'logs.db': 'SQLite format 3\0rest' });
  expect(await emlog(['validate', file], { cwd })).toMatchObject({
    status: 2,
    stderr: `emlog: ${message}\n`,
  });
});

test('an array on one line, larger than the heap, is read', async () => {
  const { child, exited } = startNode(['--max-old-space-size=24', EMLOG_BIN, 'validate']);
  const items = `,${sampleLine({ message: 'x'.repeat(10_000) })}`.repeat(100);
  child.stdin.write(`[${sampleLine()}`);
  for (let round = 0; round < 60; round++) if (!child.stdin.write(items)) await once(child.stdin, 'drain');
  child.stdin.end(']');
  expect(await exited).toMatchObject({ status: 0, stdout: '6,001 records, 0 faults\n' });
});

const SCHEMAS = {
  zod: `import { z } from 'zod';
    const schema = z.object({ loanId: z.string(), email: z.email(), pin: z.number(), due: z.date(),
      parts: z.array(z.number()), payer: z.union([z.object({ token: z.number() }), z.null()]) });`,
  valibot: `import * as v from 'valibot';
    const schema = v.object({ loanId: v.string(), email: v.pipe(v.string(), v.email()), pin: v.number(), due: v.date(),
      parts: v.array(v.number()), payer: v.nullable(v.object({ token: v.number() })) });`,
};

test.each([
  ['zod', 'log.mjs'],
  ['zod', 'catalog.json'],
  ['valibot', 'log.mjs'],
])(
  'a %s catalog in %s finds wrong codes, severities and data, but not masked or cut values',
  async (library, catalog) => {
    const source = `${SCHEMAS[library]}
    export const events = { failed: { code: 'locpip001', severity: 'error', schema } };`;
    const cwd = project({ 'log.mjs': source }, [library]);
    if (catalog.endsWith('.json')) await emlog(['catalog', 'log.mjs', '--out', catalog], { cwd });
    const masked = '[Redacted]';
    const data = {
      loanId: '1',
      email: masked,
      pin: masked,
      due: '2025-03-04T09:30:00.000Z',
      parts: [1, '[cut: 9 more]'],
      payer: { token: masked },
    };
    const input = [
      { locpip001: data },
      { locpip001: { loanId: '1', '[cut]': '5 more' } },
      { code: 'puilog001', severity: 'warn' },
      { code: 'locpip999' },
      { locpip001: data, severity: 'info' },
      { locpip001: { ...data, loanId: 1 } },
      { locpip001: data, context: { invalidData: 'email' } },
    ]
      .map(sampleLine)
      .join('\n');
    const { status, stdout } = await emlog(['validate', '--catalog', catalog], { cwd, input });
    expect(stdout.split('\n')).toEqual([
      'stdin:4: locpip999 is not in the catalog',
      'stdin:5: locpip001 must have severity error, not info',
      expect.stringMatching(/^stdin:6: locpip001.loanId .*string/),
      'stdin:7: locpip001 failed its schema when it was logged, at email',
      '7 records, 4 faults',
      '',
    ]);
    expect(status).toBe(1);
  },
);
