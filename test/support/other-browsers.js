// Debian's Firefox and WebKit. `launch…` gives a browser that makes contexts, and `start…` gives one tab with
// `goto(url)`, `run(functionBody)` and `quit()`.
import { expect, firefox } from '@playwright/test';
import { spawn } from 'node:child_process';
import { onPath } from './chromium.js';
import { freePort } from './free-ports.js';
import { createWebDriverContext } from './webdriver-context.js';

function required(commands, debianPackages) {
  const path = onPath(commands);
  if (!path) throw new Error(`${commands[0]} is not on PATH. On Debian: apt-get install ${debianPackages}`);
  return path;
}

export function launchFirefox(firefoxUserPrefs) {
  const executablePath = required(['firefox-esr', 'firefox'], 'firefox-esr');
  return firefox.launch({ channel: 'moz-firefox', executablePath, firefoxUserPrefs });
}

export async function startFirefox() {
  const browser = await launchFirefox();
  const page = await browser.newPage();
  return {
    goto: (url) => page.goto(url),
    run: (body) => page.evaluate(`(() => { ${body} })()`),
    quit: () => browser.close(),
  };
}

/** The driver cannot be asked to pick its own port. */
async function startWebKitSession() {
  const port = await freePort();
  const commandLine = [required(['WebKitWebDriver'], 'webkit2gtk-driver'), `--port=${port}`];
  // In a process group of its own, so that the display, the driver and the browser end together.
  const driver = spawn(required(['xvfb-run'], 'xvfb xauth'), ['--auto-servernum', ...commandLine], {
    detached: true,
    stdio: 'ignore',
  });
  const stopDriver = () => process.kill(-driver.pid);

  async function ask(method, path, body) {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, { method, body: JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebDriver: ${value.error}: ${value.message}`);
    return value;
  }

  try {
    await expect(() => ask('GET', '/status')).toPass({ timeout: 60_000 });
    const session = `/session/${(await ask('POST', '/session', { capabilities: {} })).sessionId}`;
    return {
      command: (method, path, body) => ask(method, session + path, body),
      firstHandle: await ask('GET', `${session}/window`),
      quit: () => ask('DELETE', session).finally(stopDriver),
    };
  } catch (error) {
    stopDriver();
    throw error;
  }
}

/** A context of this browser needs the site that it will visit. */
export async function launchWebKit() {
  const session = await startWebKitSession();
  // The driver would time scripts with the page's own `setTimeout`, which some tests watch.
  await session.command('POST', '/timeouts', { script: null });
  return { newContext: (site) => createWebDriverContext(session, site), close: session.quit };
}

export async function startWebKit() {
  const { command, quit } = await startWebKitSession();
  return {
    goto: (url) => command('POST', '/url', { url }),
    run: (script) => command('POST', '/execute/sync', { script, args: [] }),
    quit,
  };
}

/** A name for the loopback server that makes an insecure context of it. */
export const PLAIN_HTTP_HOST = 'shop.test';

const LAUNCHERS = {
  chromium: (playwright, options) => playwright.chromium.launch(options),
  firefox: () => launchFirefox({ 'network.dns.localDomains': PLAIN_HTTP_HOST }),
  webkit: launchWebKit,
};

/** Playwright's `browser`, in the engine that the project in playwright.config.ts chooses with `browserName`. */
export const browserFixture = [
  async ({ playwright, browserName, launchOptions }, use) => {
    const browser = await LAUNCHERS[browserName](playwright, launchOptions);
    await use(browser);
    await browser.close();
  },
  { scope: 'worker', timeout: 120_000 },
];

/** Tags a test that the driver of Firefox or of WebKit cannot take its browser through. */
export const notIn = (...engines) => ({ tag: engines.map((engine) => `@not-${engine}`) });
