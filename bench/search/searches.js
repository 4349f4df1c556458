// What a support engineer looks for in the traffic of month.js, and the time that each search takes.
import { read } from '../collector/harness.js';
import { byMode } from '../settings.js';
import { takeTurns } from '../turns.js';

const TURNS = byMode({ full: 9, quick: 3 });

/** All but the first are over all time. */
export const FILTERS = {
  'the last day': 'from=24h',
  'all time': '',
  'a correlation id': 'correlationId=4bf92f3577b34da6a3ce929d0e0e4736',
  'a rare code': 'code=locpip900',
  'an old version': 'appVersion=21.2.0',
  'a rare value of a field': 'q=loanId%3DL-20417',
  'a common value of a field': 'q=action%3Dapprove',
  'a rare word': 'q=L-20417',
  'a common word': 'q=approve',
  'a common phrase': 'q="chose+to"',
  'a number above a bound': 'q=durationMs>890',
};

/** The routes that are asked at once, and what must be in their answers. */
export const VIEWS = {
  'page and histogram': {
    routes: ['records?limit=100', 'counts?buckets=60'],
    isFound: ([{ records }, { buckets }]) => records.length && buckets.some(({ info }) => info),
  },
  'facet of context.element': { routes: ['facets?field=context.element'], isFound: isWhole },
  'facet of code': { routes: ['facets?field=code'], isFound: isWhole },
};

function isWhole([{ records, isPartial }]) {
  return records && !isPartial;
}

async function timeView(url, { routes, isFound }, filter) {
  const before = performance.now();
  const answers = await Promise.all(routes.map((route) => read(url, `${route}&${filter}`)));
  const elapsed = performance.now() - before;
  if (!isFound(answers)) throw new Error(`${routes} with ${filter} did not find it all`);
  return elapsed;
}

/** The milliseconds at each of these collectors, which take turns. */
export async function timeAtEach(urls, view, filter) {
  const start = (url) => ({ turn: () => timeView(url, view, filter) });
  return Object.values(
    await takeTurns({ title: filter || 'all time', names: urls, warmUpTurns: 2, turns: TURNS, start }),
  );
}
