import { MONTHS, withBothMonths } from '../collector/months.js';
import { queryFile } from '../collector/sqlite.js';
import { printTable, whole, withRatio } from '../report.js';
import { RELEASE } from '../settings.js';
import { FILTERS, timeAtEach, VIEWS } from './searches.js';

const { size, file, bytes, bytesBefore, upgradeSeconds } = MONTHS[1];
const [{ sent }] = queryFile(file, 'SELECT avg(octet_length(line)) AS sent FROM records');
const upgradeRows = [
  ['Bytes per record on disk, in the earlier release', whole(bytesBefore / size)],
  ['Seconds to upgrade from it', whole(upgradeSeconds)],
];
printTable(`A database of ${whole(size)} records`, [
  ['Measure', 'Figure'],
  ['Bytes per record, as sent', whole(sent)],
  ['Bytes per record on disk', RELEASE ? withRatio(bytes / size, bytesBefore / size) : whole(bytes / size)],
  ...(RELEASE ? upgradeRows : []),
]);

await withBothMonths(async (urls) => {
  const rows = [];
  for (const [name, filter] of Object.entries(FILTERS)) {
    const cells = [];
    for (const view of Object.values(VIEWS)) {
      const [small, large] = await timeAtEach(urls, view, filter);
      cells.push(`${whole(small)} → ${withRatio(large, small)}`);
    }
    rows.push([name, ...cells]);
  }
  printTable(`Milliseconds over HTTP, at ${MONTHS.map((month) => whole(month.size)).join(' → ')} records`, [
    ['Search', ...Object.keys(VIEWS)],
    ...rows,
  ]);
});
