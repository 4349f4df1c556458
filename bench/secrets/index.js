// The search for secrets is linear: ten times the text, of the kinds that are hardest on it, costs ten times as much.
import { createLogger } from '../../dist/esm/node/entries/emlog.js';
import { printTable, whole, withRatio } from '../report.js';
import { takeTurns } from '../turns.js';

const SHORT = 8000;
const LONG = 10 * SHORT;

/** Each is repeated to make a text. */
const UNITS = {
  prose: 'The borrower said that the token had expired, twice. ',
  'names and separators': 'a=',
  'secret names with blank values': 'token=null,',
  'secret names with values': 'token=a&',
  'quotes that never close': 'token="\\',
  'brackets that never close': 'token:[',
  'tags that never close': '<password a',
  'URLs that never reach an @': '://a:',
  'starts of JSON Web Tokens': '-eyJabcdefg',
  'starts of private keys': '-----BEGIN ',
  digits: '4111 ',
  'seven layers of percent-encoding': 'token%2525252525253Da%26',
  backslashes: '\\\\\\"token',
  'stack frames that end badly': '\n    at a (/a.js:1:1)',
};

const log = createLogger({
  team: 'LOC',
  appName: 'LOC.Pipeline',
  appVersion: '21.1.0',
  limits: { stringLength: 2 * LONG, recordBytes: 100 * LONG },
  transports: [{ write: (line) => (globalThis.lastResult = line) }],
});

/** CPU microseconds for one text. Either length is given the same number of characters in a turn. */
function turn(unit, length) {
  const calls = LONG / length;
  // The ending makes sure that the text is searched in full.
  const text = `${unit.repeat(length / unit.length)} token=a`;
  const before = process.cpuUsage();
  for (let call = 0; call < calls; call++) log.info('text', { text });
  const { user, system } = process.cpuUsage(before);
  return (user + system) / calls;
}

const rows = [];
for (const [kind, unit] of Object.entries(UNITS)) {
  const { [SHORT]: short, [LONG]: long } = await takeTurns({
    title: kind,
    names: [SHORT, LONG],
    warmUpTurns: 3,
    turns: 11,
    start: (length) => ({ turn: () => turn(unit, length) }),
  });
  rows.push([kind, whole(short), withRatio(long, short)]);
}
printTable('CPU microseconds to log one text', [['Text', '8,000 characters', '80,000 characters'], ...rows]);
