// Debian's Firefox and WebKit, each as one tab with `goto(url)`, `run(functionBody)` and `quit()`.
import { expect, firefox } from '@playwright/test';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { onPath } from './chromium.js';

function required(commands, debianPackages) {
  const path = onPath(commands);
  if (!path) throw new Error(`${commands[0]} is not on PATH. On Debian: apt-get install ${debianPackages}`);
  return path;
}

export async function startFirefox() {
  const executablePath = required(['firefox-esr', 'firefox'], 'firefox-esr');
  const browser = await firefox.launch({ channel: 'moz-firefox', executablePath });
  const page = await browser.newPage();
  return {
    goto: (url) => page.goto(url),
    run: (body) => page.evaluate(`(() => { ${body} })()`),
    quit: () => browser.close(),
  };
}

/** The driver cannot be asked to pick its own port. */
async function freePort() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

export async function startWebKit() {
  const port = await freePort();
  const command = [required(['WebKitWebDriver'], 'webkit2gtk-driver'), `--port=${port}`];
  // In a process group of its own, so that the display, the driver and the browser end together.
  const driver = spawn(required(['xvfb-run'], 'xvfb xauth'), ['--auto-servernum', ...command], {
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
      goto: (url) => ask('POST', `${session}/url`, { url }),
      run: (script) => ask('POST', `${session}/execute/sync`, { script, args: [] }),
      quit: () => ask('DELETE', session).finally(stopDriver),
    };
  } catch (error) {
    stopDriver();
    throw error;
  }
}
