import { gzipSync } from 'node:zlib';
import { bundle, SDKS } from '../browser/bundles.js';
import { printTable } from '../report.js';

const rows = [];
for (const sdk of SDKS.toSpliced(1, 0, 'emlog-instrumented')) {
  const script = await bundle(sdk);
  const sizes = [Buffer.byteLength(script), gzipSync(script, { level: 9 }).length];
  rows.push([
    sdk.replace('-instrumented', ' with `instrument`'),
    ...sizes.map((size) => size.toLocaleString('en')),
  ]);
}
printTable('Bytes of a logging set-up with delivery, dependencies included', [
  ['SDK', 'minified', 'gzip'],
  ...rows,
]);
