import { expect, test, vi } from 'vitest';
import { emlog, EMLOG_BIN, sampleLine, startNode } from '../../support/cli.js';

const HEADING = '09:30:00.000 ERROR LOC.Pipeline locpip001 Loan approval failed';
const ID = 'correlationId=4bf92f3577b34da6a3ce929d0e0e4736';

test('records are shown readably, and other lines pass through as they are', async () => {
  const others =
    '> start\n\n\tindented\n[\n  1,\n]\n{ a: 1 }\n{"level":30}\n[{"a":1},{"b":2}]\n\x1b[32mready\x1b[0m\n';
  const big = sampleLine({ locpip001: { loan: 0 } }).replace(':0}', ':12345678901234567891}');
  const input = `${others}web-1 | ${sampleLine({ severity: 'ERROR' })}\n${big}\n{"emLog":"1.0"}\n{"emLog":"1`;
  expect(await emlog(['pretty'], { input })).toEqual({
    status: 0,
    stderr: '',
    stdout: `${others}web-1 | ${HEADING} ${ID}\n${HEADING} loan=12345678901234567891 ${ID}\n{"emLog":"1.0"}\n{"emLog":"1\n`,
  });
});

test('a key that is in both the data and the context is told apart', async () => {
  const input = sampleLine({ locpip001: { url: '/api/loans' }, context: { url: '/loans', route: '/loans' } });
  expect((await emlog(['pretty'], { input })).stdout).toContain(
    ' url=/api/loans context.url=/loans route=/loans ',
  );
});

test('neither a record nor another line can steer the terminal', async () => {
  const text = '\x1b]0;title\x07\x1b[2J\x9b1m\u202e';
  const record = sampleLine({
    message: `${text}\r\nforged`,
    logger: text,
    context: { [text]: text },
    exception: { name: text, message: text, stack: text },
  });
  const { stdout } = await emlog(['pretty'], { input: `${record}\n${text}\n` });
  expect(stdout).not.toMatch(/[^\n\P{Cc}]|\u202e|\nforged/u);
  expect(stdout).toContain('\\u001b]0;title');
});

test('a live pipe is passed on as it arrives', async () => {
  const { child, output, exited } = startNode([EMLOG_BIN, 'pretty', '--color']);
  for (const [written, shown] of [
    ['a\n', 'a\n'],
    ['{ port: 3000,\n', '{ port: 3000,\n'],
    [`${sampleLine()}\n`, '\x1b[31mERROR'],
    ['Continue? ', 'Continue? '],
  ]) {
    child.stdin.write(written);
    await vi.waitFor(() => expect(output.stdout).toContain(shown), 30_000);
  }
  child.stdin.end();
  expect((await exited).status).toBe(0);
});

test('a record in a legacy encoding passes through, and the loss is named', async () => {
  const input = Buffer.from(`${sampleLine({ message: 'Zoë' })}\n`, 'latin1');
  expect(await emlog(['pretty'], { input })).toEqual({
    status: 1,
    stdout: `${sampleLine({ message: 'Zo\ufffd' })}\n`,
    stderr: expect.stringMatching(/^stdin:1: not UTF-8/),
  });
});
