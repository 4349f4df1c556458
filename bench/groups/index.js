// Times the list of groups on a month of traffic, at two sizes.
import { read } from '../collector/harness.js';
import { MONTHS, withBothMonths } from '../collector/months.js';
import { printTable, whole, withRatio } from '../report.js';
import { byMode } from '../settings.js';
import { takeTurns } from '../turns.js';

const QUERIES = ['from=24h', 'from=7d', 'from=30d', 'status=open&sort=lastSeen'];
const TURNS = byMode({ full: 15, quick: 3 });

async function timeList(url, query) {
  const start = performance.now();
  const { groups } = await read(url, `groups?${query}`);
  if (!groups.length) throw new Error(`${query} found no groups`);
  return performance.now() - start;
}

await withBothMonths(async (urls) => {
  const rows = [];
  for (const query of QUERIES) {
    const start = (url) => ({ turn: () => timeList(url, query) });
    const [small, large] = Object.values(
      await takeTurns({ title: query, names: urls, warmUpTurns: 2, turns: TURNS, start }),
    );
    rows.push([`\`${query}\``, whole(small), withRatio(large, small)]);
  }
  printTable('The list of groups, in milliseconds', [
    ['Query', ...MONTHS.map(({ size }) => `${whole(size)} records`)],
    ...rows,
  ]);
});
