import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseRecord } from './records.js';

const START = fileURLToPath(new URL('../../examples/loan-approval/start.js', import.meta.url));

/** Runs the example as `npm start` does, on free ports, with a build and a database of its own. */
export async function startExample(env) {
  const folder = mkdtempSync(join(tmpdir(), 'emlog-example-'));
  const child = spawn(process.execPath, [START], {
    env: { ...process.env, PORT: '0', COLLECTOR_PORT: '0', OUTPUT_DIR: folder, ...env },
  });
  const closed = once(child, 'close').then(() => rmSync(folder, { recursive: true }));

  let output = '';
  let errors = '';
  child.stderr.on('data', (chunk) => (errors += chunk));
  await new Promise((resolve, reject) => {
    child.stdout.on('data', (chunk) => (output += chunk).includes('/v1/records') && resolve());
    void closed.then(() => reject(new Error(`the example ended: ${errors}`)));
  });
  const collectorUrl = /Collector +(\S+)/.exec(output)[1];
  const token = /Token +(\S+)/.exec(output)[1];

  return {
    url: output.split('\n')[0],
    collectorUrl,
    token,
    /** What the collector holds under an id. */
    async recordsOf(correlationId) {
      const response = await fetch(`${collectorUrl}/v1/records?correlationId=${correlationId}`, {
        headers: { authorization: `Bearer ${token}` },
      });
      return (await response.json()).records.map(({ record }) => parseRecord(JSON.stringify(record)));
    },
    stop() {
      child.kill();
      return closed;
    },
  };
}
