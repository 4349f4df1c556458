// Drives Chromium over its debugging pipe. Playwright would inspect every request, which costs the page
// main-thread time in proportion to what it sends.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { findChromium } from '../../test/support/chromium.js';

const FLAGS = [
  '--headless',
  '--remote-debugging-pipe',
  '--disable-gpu',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  // Nothing but loopback can be reached, whatever an SDK tries.
  '--no-proxy-server',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
  ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
];

/** Lends `work` a browser with a new profile. */
export async function withChromium(work) {
  const profile = mkdtempSync(join(tmpdir(), 'emlog-bench-'));
  let running = await launch(profile);
  try {
    return await work({
      open: (url) => openTab(running, url),
      async killAndRestart() {
        await running.kill();
        running = await launch(profile);
      },
    });
  } finally {
    await running.kill();
    rmSync(profile, { recursive: true, maxRetries: 5 });
  }
}

async function launch(profile) {
  const child = spawn(await findChromium(), [...FLAGS, `--user-data-dir=${profile}`], {
    stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'],
    // A process group of its own, so that a kill takes the renderers and the storage service too.
    detached: true,
  });
  const [, , , commands, answers] = child.stdio;
  const exited = once(child, 'exit');
  const awaited = new Map();
  const listeners = new Map();
  let lastId = 0;
  let unread = '';
  answers.setEncoding('utf8').on('data', (text) => {
    const messages = (unread + text).split('\0');
    unread = messages.pop();
    for (const message of messages.map((each) => JSON.parse(each))) {
      if (message.id) awaited.get(message.id)(message);
      else listeners.get(`${message.sessionId} ${message.method}`)?.(message.params);
    }
  });

  return {
    async send(method, params, sessionId) {
      commands.write(`${JSON.stringify({ id: ++lastId, method, params, sessionId })}\0`);
      const { result, error } = await new Promise((resolve) => awaited.set(lastId, resolve));
      if (error) throw new Error(`${method}: ${error.message}`);
      return result;
    },
    listen: (sessionId, event, listener) => listeners.set(`${sessionId} ${event}`, listener),
    kill() {
      process.kill(-child.pid, 'SIGKILL');
      return exited;
    },
  };
}

const threadTimeOf = ({ metrics }) => metrics.find(({ name }) => name === 'ThreadTime').value;

async function openTab({ send: sendToBrowser, listen }, url) {
  // A window each, since a tab behind another is hidden and has its timers slowed.
  const { targetId } = await sendToBrowser('Target.createTarget', { url: 'about:blank', newWindow: true });
  const { sessionId } = await sendToBrowser('Target.attachToTarget', { targetId, flatten: true });
  const send = (method, params) => sendToBrowser(method, params, sessionId);

  async function evaluate(expression) {
    const options = { expression, awaitPromise: true, returnByValue: true };
    const { result, exceptionDetails } = await send('Runtime.evaluate', options);
    if (exceptionDetails) throw new Error(result.description);
    return result.value;
  }

  async function load() {
    await send('Page.navigate', { url });
    while ((await evaluate('document.readyState')) !== 'complete') await sleep(20);
  }

  const cpuSecondsAt = {};
  listen(sessionId, 'Performance.metrics', (stamp) => (cpuSecondsAt[stamp.title] = threadTimeOf(stamp)));

  await load();
  await send('Performance.enable');
  return {
    send,
    evaluate,
    reload: load,
    close: () => sendToBrowser('Target.closeTarget', { targetId }),
    /** The CPU time that the page's main thread has used. */
    cpuSeconds: async () => threadTimeOf(await send('Performance.getMetrics')),
    /** The same time at each `console.timeStamp(name)` that the page has run, by name. */
    cpuSecondsAt,
  };
}
