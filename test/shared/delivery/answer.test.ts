import { expect, test } from 'vitest';
import { verdictOf } from '../../../src/shared/delivery/answer.js';

const ACKNOWLEDGEMENT = '{"accepted":1,"duplicates":1,"rejected":[]}';

test.each([
  [{ status: 200, text: ACKNOWLEDGEMENT }, 2, { kind: 'stored', duplicates: 1, rejected: [] }],
  [{ status: 204, text: '' }, 2, { kind: 'stored', duplicates: 0, rejected: [] }],
  [{ status: 200, text: 'null' }, 2, { kind: 'stored' }],
  [{ status: 200, text: '<!doctype html>' }, 2, { kind: 'later', isUnanswered: false }],
  [{ status: 0, text: '' }, 2, { kind: 'later', isUnanswered: true }],
  [{ status: 429, text: '', retryAfterMs: 3000 }, 2, { kind: 'later', afterMs: 3000 }],
  [{ status: 413, text: '' }, 2, { kind: 'split' }],
  [{ status: 413, text: '' }, 1, { kind: 'refused', reason: 'tooLarge' }],
  [{ status: 422, text: '' }, 2, { kind: 'refused', reason: 'rejected' }],
  [{ status: 302, text: '' }, 2, { kind: 'later' }],
  [{ status: 200, text: ACKNOWLEDGEMENT, redirected: true }, 2, { kind: 'stored' }],
  [{ status: 200, text: '{"accepted":true}', redirected: true }, 2, { kind: 'later' }],
  [{ status: 204, text: '', redirected: true }, 2, { kind: 'later' }],
  [{ status: 400, text: '{"error":"no password"}', redirected: true }, 2, { kind: 'later' }],
])('%j to %i lines means %j', (answer, lineCount, verdict) => {
  expect(verdictOf(answer, lineCount)).toMatchObject(verdict);
});
