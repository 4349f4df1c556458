import { createLogger } from 'emlog';
import { bindInteraction, instrument, watchDeadClicks } from 'emlog/browser';
import { ErrorBoundary } from 'emlog/react';
import { createElement } from 'react';
import { renderToString } from 'react-dom/server';
import { expect, test } from 'vitest';
import { APP } from '../../support/records.js';

const log = createLogger({ ...APP, transports: [] });

test('on a server, instrument patches nothing and bindInteraction binds nothing', () => {
  const before = [fetch, console.error];
  const undo = instrument(log, { console: true });
  expect([fetch, console.error]).toEqual(before);
  expect(bindInteraction(log)).toBe(log);
  undo();
});

test.each([
  [{ clicks: false }, 'clicks must be a known option'],
  [{ fetch: 'no' }, 'fetch must be true or false'],
  [{ propagate: 'https://api.example.com' }, 'propagate must be'],
  [{ propagate: ['api.example.com'] }, 'propagate must be'],
  [{ propagate: ['https://api.example.com/v1'] }, 'propagate must be'],
  [{ propagate: [/example/] }, 'propagate must be'],
  [{ traceparent: 2 }, 'traceparent must be'],
  [{ expectRefusal: [409] }, 'expectRefusal must be a function'],
  [{ nameElement: 'aria-label' }, 'nameElement must be a function'],
])('instrument refuses %o by name', (options, message) => {
  expect(() => instrument(log, options)).toThrow(message);
});

test('instrument refuses what is not a logger', () => {
  expect(() => instrument({ console: true })).toThrow('log must be a logger');
});

test('watchDeadClicks checks its options, and on a server does nothing', () => {
  expect(() => watchDeadClicks(log, { timeoutMs: '3s' })).toThrow('timeoutMs must be a number');
  expect(watchDeadClicks(log)).not.toThrow();
});

test('the error boundary renders its children on a server', () => {
  expect(renderToString(createElement(ErrorBoundary, { log }, 'Loan'))).toBe('Loan');
});
