import { defineConfig } from '@playwright/test';
import { launchOptions } from './test/support/chromium.js';

const SLOW = '**/*.full.spec.ts';
/** The tests that the full suite also runs in Firefox and WebKit. */
const IN_EVERY_ENGINE = [
  'consent',
  'exits',
  'hard-faults.full',
  'model',
  'outages',
  'refusals',
  'releases.full',
  'storage.full',
  'tabs',
]
  .map((name) => `delivery/${name}`)
  .concat(
    'instrument/attribution',
    'instrument/libraries.full',
    'instrument/noise.full',
    'dead-clicks/controls.full',
  );

const otherEngine = (browserName: 'firefox' | 'webkit') => ({
  name: `full-${browserName}`,
  use: { browserName },
  testMatch: IN_EVERY_ENGINE.map((name) => `${name}.spec.ts`),
  grepInvert: new RegExp(`@not-${browserName}`),
  timeout: 120_000,
});

export default defineConfig({
  testDir: 'test/browser',
  fullyParallel: true,
  workers: 3,
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  timeout: 60_000,
  expect: { timeout: 20_000 },
  use: { launchOptions: await launchOptions() },
  projects: [
    { name: 'quick', testMatch: '**/*.spec.ts', testIgnore: SLOW },
    { name: 'full', testMatch: SLOW, timeout: 300_000 },
    otherEngine('firefox'),
    otherEngine('webkit'),
  ],
});
