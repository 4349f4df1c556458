import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { viewerPlugin } from './scripts/viewer-plugin.js';

const SLOW = 'test/**/*.full.test.ts';

export default defineConfig({
  plugins: [viewerPlugin()],
  test: {
    // Much of the time goes on waiting for child processes, so even two cores have room for three files.
    maxWorkers: Math.max(3, availableParallelism() - 1),
    silent: 'passed-only',
    // Timeouts only end a hung test. No test asserts on speed.
    testTimeout: 60_000,
    hookTimeout: 120_000,
    projects: [
      { extends: true, test: { name: 'quick', include: ['test/**/*.test.ts'], exclude: [SLOW] } },
      { extends: true, test: { name: 'full', include: [SLOW], testTimeout: 300_000, hookTimeout: 900_000 } },
    ],
  },
});
