import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { scratchFolder } from '../../support/collector.js';
import { installAside } from '../../support/install-aside.js';
import { APP, parseRecords } from '../../support/records.js';

const RUNTIME = join(installAside('pm2@6'), 'node_modules/pm2/bin/pm2-runtime');
const dist = (entry) => new URL(`../../../dist/esm/node/entries/${entry}.js`, import.meta.url).href;
/** These keep PM2 from calling its makers. */
const OFFLINE = { PM2_DISCRETE_MODE: 'true', PM2_DISABLE_VERSION_CHECK: 'true', PM2_NO_INTERACTION: 'true' };

/** In fork mode PM2 copies each pipe to the file in chunks, so two instances could tear each other's lines. */
const INSTANCES = { cluster: 2, fork: 1 };

/** Runs a program under PM2, and gives a function that reads the app's log file. */
function underPm2(mode, body) {
  const folder = scratchFolder();
  const [script, logFile, config] = ['app.mjs', 'app.log', 'pm2.json'].map((name) => join(folder, name));
  writeFileSync(
    script,
    `import { createLogger } from '${dist('emlog')}';
     import { captureProcessErrors } from '${dist('node')}';
     const log = createLogger(${JSON.stringify(APP)});
     ${body}`,
  );
  const app = {
    script,
    exec_mode: mode,
    instances: INSTANCES[mode],
    out_file: logFile,
    merge_logs: true,
    autorestart: false,
  };
  writeFileSync(config, JSON.stringify({ apps: [app] }));
  // A group of its own, so that the instances are stopped with it.
  const pm2 = spawn(process.execPath, [RUNTIME, 'start', config, '--no-auto-exit'], {
    env: { PATH: process.env.PATH, PM2_HOME: folder, ...OFFLINE },
    stdio: 'ignore',
    detached: true,
  });
  const exited = once(pm2, 'exit');
  onTestFinished(async () => {
    process.kill(-pm2.pid, 'SIGKILL');
    await exited;
  });
  return () => (existsSync(logFile) ? parseRecords(readFileSync(logFile, 'utf8')) : []);
}

const whenLogged = (records, count) =>
  vi.waitFor(() => expect(records()).toHaveLength(count), { timeout: 40_000 });

test.each(['cluster', 'fork'])(
  "in %s mode, flushed lines reach the app's log before an exit",
  async (mode) => {
    const records = underPm2(
      mode,
      `for (let at = 0; at < 500; at++) log.info('größe', { at });
     await log.flush();
     process.exit();`,
    );
    await whenLogged(records, 500 * INSTANCES[mode]);
    expect(records().at(-1)).toMatchObject({ message: 'größe', puilog001: { at: 499 } });
  },
);

test("in cluster mode, a crash reaches the app's log", async () => {
  const records = underPm2(
    'cluster',
    `captureProcessErrors(log); setTimeout(() => { throw new Error('boom') });`,
  );
  await whenLogged(records, 2);
  expect(records()).toMatchObject(Array(2).fill({ code: 'puisrv004', exception: { message: 'boom' } }));
});
