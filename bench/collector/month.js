// node month.js FILE COUNT PACKAGE: fills a database with thirty days of traffic that end now, and that hold
// what a support engineer looks for. PACKAGE is the folder of the build of emlog that writes it.
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { createTraffic } from './records.js';

const MONTH_MS = 30 * 86_400_000;
const RELEASES = 10;
const RARE_RECORDS = 50;
const RECORDS_PER_BATCH = 5000;

const [file, count, build] = process.argv.slice(2);
const { createCollector } = createRequire(resolve(build, 'package.json'))('emlog/collector');
const next = createTraffic(1, { start: Date.now() - MONTH_MS, recordsPerMs: count / MONTH_MS });

function lineAt(index) {
  const record = next();
  record.appVersion = `21.${Math.floor((index * RELEASES) / count)}.0`;
  const action = record[record.code].action;
  if (action) record.context.element = `button#${action}`;
  if (index % Math.ceil(count / RARE_RECORDS) === 0) {
    delete record[record.code];
    Object.assign(record, {
      correlationId: '4bf92f3577b34da6a3ce929d0e0e4736',
      code: 'locpip900',
      message: 'Escrow mismatch',
      locpip900: { loanId: 'L-20417' },
    });
  }
  return `${JSON.stringify(record)}\n`;
}

const collector = createCollector({ store: `sqlite:${file}`, retention: { days: Infinity } });
let posting;
for (let made = 0; made < count; made += RECORDS_PER_BATCH) {
  const length = Math.min(RECORDS_PER_BATCH, count - made);
  const body = Array.from({ length }, (_, index) => lineAt(made + index)).join('');
  const earlier = posting;
  posting = collector.fetch(new Request('http://localhost/v1/emlog', { method: 'POST', body }));
  await earlier;
}
await posting;
await collector.close();
console.log(count);
