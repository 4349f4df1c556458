import { expect, onTestFinished, test, vi } from 'vitest';

const HEADING = 'Error: no';
const STACK = HEADING + '\n    at save (/srv/node_modules/@acme/db/index.js:1:2)'.repeat(3);

async function startOfPlainFrames(text) {
  vi.resetModules();
  return (await import('../../../../src/shared/encode/server/plain-frames.js')).startOfPlainFrames(text);
}

test('frames through local files are spared the search', async () => {
  expect(await startOfPlainFrames(STACK)).toBe(HEADING.length);
});

test('an engine that cannot look behind searches every frame', async () => {
  const construct = (original, [source, flags]) => {
    if (/\(\?<[=!]/.test(source)) throw new SyntaxError('invalid group specifier name');
    return new original(source, flags);
  };
  vi.stubGlobal('RegExp', new Proxy(RegExp, { construct }));
  onTestFinished(() => void vi.unstubAllGlobals());
  expect(await startOfPlainFrames(STACK)).toBe(-1);
});
