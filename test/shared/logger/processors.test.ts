import { expect, test, vi } from 'vitest';
import { capture } from '../../support/capture.js';

test('an async processor costs a record nothing, and is warned of once', () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  const captured = capture({ processors: [async (record) => record] });
  for (const id of [1, 2]) captured.log.error('failed', { id }, new Error('why'));
  expect(captured.records[1]).toMatchObject({
    message: 'failed',
    puilog001: { id: 2 },
    exception: { message: 'why' },
  });
  expect(warn.mock.calls).toEqual([['emlog: a processor may not be async']]);
});
