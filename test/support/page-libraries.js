// Libraries that only the full suite puts in a page.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { installAside } from './install-aside.js';
import { bundleAsGlobals } from './instrumented-page.js';

const PACKAGES = [
  '@opentelemetry/sdk-trace-web@2',
  '@opentelemetry/sdk-trace-node@2',
  '@opentelemetry/api@1',
  '@opentelemetry/instrumentation-fetch@0.223',
  '@opentelemetry/instrumentation-xml-http-request@0.223',
  '@tanstack/react-query@5',
  '@sinonjs/fake-timers@15',
];

export const requireLibrary = (name) => createRequire(join(installAside(...PACKAGES), 'package.json'))(name);

/** A fixture for `script`, from a module of this folder that may import those libraries. */
export const scriptWithLibraries = (file) => [
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  async ({}, use) => {
    const modules = join(installAside(...PACKAGES), 'node_modules');
    const names = PACKAGES.map((each) => each.replace(/@[^@]*$/, ''));
    const alias = names.map((name) => ({ find: new RegExp(`^${name}$`), replacement: join(modules, name) }));
    await use(
      await bundleAsGlobals(new URL(file, import.meta.url), 'production', { alias, dedupe: ['react'] }),
    );
  },
  { scope: 'worker', timeout: 120_000 },
];
