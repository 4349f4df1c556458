import { gzipSync } from 'node:zlib';
import { bundleAll, INSTRUMENTED, PEERS } from '../browser/bundles.js';
import { printTable, whole, withRatio } from '../report.js';
import { EMLOGS } from '../settings.js';

const scripts = await bundleAll([...EMLOGS, INSTRUMENTED, ...PEERS]);
const gzipped = (script) => gzipSync(script, { level: 9 }).length;

printTable('Bytes of a logging set-up with delivery, dependencies included', [
  ['SDK', 'Minified', 'Gzipped'],
  ...Object.entries(scripts).map(([sdk, script]) => [
    sdk,
    whole(Buffer.byteLength(script)),
    withRatio(gzipped(script), gzipped(scripts.OpenTelemetry)),
  ]),
]);
