import { defineConfig } from '@playwright/test';
import { launchOptions } from './test/support/chromium.js';

const SLOW = '**/*.full.spec.ts';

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
  ],
});
