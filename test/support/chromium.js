import { chromium } from '@playwright/test';
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { installAside } from './install-aside.js';

const COMMANDS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

/** The path of a Chromium: `CHROMIUM_PATH`, one on PATH, or one fetched without root. */
export async function findChromium() {
  // Kept in the environment so that Playwright's workers do not search again.
  return (process.env.CHROMIUM_PATH ||= onPath(COMMANDS) ?? (await fetchChromium()));
}

/**
 * A full Chromium loads its address bar's pop-ups for every new context, which is a third of a short test.
 * This flag replaces Playwright's own, so it also lists those of Playwright's that keep the browser offline.
 */
const UNWANTED_FEATURES = [
  ['WebUIOmniboxPopup', 'WebUIOmniboxAimPopup', 'WebUIOmniboxFullPopup', 'PreloadTopChromeWebUI'],
  ['SpareRendererForSitePerProcess', 'PaintHolding', 'HttpsUpgrades', 'DestroyProfileOnBrowserClose'],
  ['MediaRouter', 'DialMediaRouteProvider', 'Translate', 'OptimizationHints', 'NetworkTimeServiceQuerying'],
  ['AimEnabled', 'LensOverlay', 'AvoidUnnecessaryBeforeUnloadCheckSync'],
].flat();

/** Playwright's `launchOptions`, with these flags added. */
export const launchOptions = async (...flags) => ({
  executablePath: await findChromium(),
  args: [`--disable-features=${UNWANTED_FEATURES}`, ...flags],
});

/** The full path of the first of these commands that is on PATH. */
export function onPath(commands) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return commands.flatMap((command) => folders.map((folder) => join(folder, command))).find(existsSync);
}

async function fetchChromium() {
  if (process.platform !== 'linux' || process.arch !== 'x64') {
    execSync('npx playwright install chromium', { stdio: 'inherit' });
    return chromium.executablePath();
  }
  const require = createRequire(join(installAside('@sparticuz/chromium@147'), 'package.json'));
  // With this set, the package also unpacks the shared libraries and fonts that a bare machine lacks.
  process.env.AWS_EXECUTION_ENV ??= 'AWS_Lambda_nodejs20.x';
  const packaged = await import(pathToFileURL(require.resolve('@sparticuz/chromium')).href);
  return packaged.default.executablePath();
}
