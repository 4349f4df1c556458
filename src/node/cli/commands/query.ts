import { Command, Option } from 'commander';
import { setTimeout as pause } from 'node:timers/promises';
import { parseExact, stringifyExact } from '../../../shared/formats/exact-json.js';
import { pretty } from '../../../shared/formats/pretty.js';
import { parseQuery } from '../../../shared/wire/query.js';
import type { ReceivedRecord, RecordsResponse, TailResponse } from '../../../shared/wire/read-api.js';
import { FILTER } from '../../collector/search/parameters.js';
import type { Filter } from '../../collector/stores/records.js';
import { wantsColor } from '../../stdout/stdout.js';
import { connect, Unavailable, type CollectorClient, type Parameters } from '../collector-client.js';
import { locationOf, withLocation, type LocationFlags } from '../location.js';
import { counted, print, refuse, tell, wholeNumberUpTo } from '../terminal.js';

interface Flags extends LocationFlags, Record<string, unknown> {
  token?: string;
  limit: number;
  all?: boolean;
  follow?: boolean;
  json?: boolean;
}

type Show = (lines: string[]) => Promise<void>;

/** The flag for each of the collector's filter parameters. */
const FILTERS: Record<keyof Filter, [flags: string, help: string]> = {
  from: ['--since, --from <time>', 'an ISO 8601 time, or an age such as 15m, 2h or 7d'],
  to: ['--until, --to <time>', 'before this time'],
  severity: ['--severity <list>', 'any of these, such as warn,error'],
  code: ['--code <code>', 'of this type'],
  appName: ['--app, --app-name <name>', 'from this app'],
  appVersion: ['--app-version <version>', 'from this release'],
  logger: ['--logger <name>', 'from this logger, or one below it'],
  correlationId: ['--correlation-id <id>', 'of this user action'],
  userId: ['--user, --user-id <id>', 'of this user'],
  instanceId: ['--instance, --instance-id <id>', 'of this customer'],
  sessionId: ['--session, --session-id <id>', 'of this browser session'],
  fingerprint: ['--fingerprint <group>', 'in this error group'],
  id: ['--id <id>', 'the one record with this id'],
  text: ['--text <text>', 'with this text anywhere, in any case'],
  q: ['-q, --q <query>', 'a query, also one that starts with a minus'],
};

/** Under the half minute after which many proxies give up on a silent request. */
const TAIL_WAIT_SECONDS = 25;
const TAIL_PAGE = 1000;
const RECONNECT_MS = 1000;

const EXAMPLES = `
Examples:
  emlog query loanId=L-20417
  emlog query 'timeout durationMs>500 -logger=health*' --since 1d
  emlog query --severity error --since 1h
  emlog query --url https://logs.example.com --user u-17 --follow
  emlog query --store sqlite:logs.db --all --json > all.ndjson`;

export function queryCommand(): Command {
  const command = withLocation(new Command('query'))
    .description('Show the latest records that match, oldest first, from a store or a running collector.')
    .argument('[query...]', 'words, "phrases" and field=value terms, all of which must match')
    .addOption(new Option('--token <token>', "the collector's token for reading").env('EMLOG_TOKEN'))
    .option('-n, --limit <count>', 'how many of the latest', wholeNumberUpTo(100_000), 100)
    .addOption(new Option('--all', 'every record that matches').conflicts(['limit', 'follow']))
    .option('-f, --follow', 'go on with records as they arrive')
    .option('--json', 'one record a line, as JSON')
    .addHelpText('after', EXAMPLES)
    .action(run);
  for (const [name, [flags, help]] of Object.entries(FILTERS)) {
    const check = (text: string): string => checkFilter(name as keyof Filter, text);
    command.addOption(new Option(flags, help).argParser(check).helpGroup('Filters:'));
  }
  return command;
}

/** Applies the collector's own rules here, so that the message can name the flag. */
function checkFilter(name: keyof Filter, text: string): string {
  // The collector takes an empty filter for none, so `--user "$UNSET"` would show everybody's records.
  if (!text) refuse('given a value');
  // A year, an age with no unit, or a time in seconds would pass for a moment in 1970.
  if (/^(from|to)$/.test(name) && /^\d{1,11}$/.test(text))
    refuse('an age with its unit, such as 15m, a date, or milliseconds since 1970');
  // A query is checked once its parts have been joined.
  if (name === 'q') return text;
  const [expected, read] = FILTER[name];
  return read(text) === undefined ? refuse(expected) : text;
}

/** The arguments and the flag as one query. Throws if it is wrong, and says where. */
function queryOf(parts: string[]): string | undefined {
  // As with a flag, an unset variable must not show every record.
  if (parts.some((part) => !part.trim())) throw new Error('the query is empty');
  const query = parts.join(' ');
  try {
    parseQuery(query);
  } catch (cause) {
    throw new Error(`the query is wrong ${(cause as Error).message}`, { cause });
  }
  return query || undefined;
}

async function run(terms: string[], flags: Flags): Promise<void> {
  const filter = Object.fromEntries(Object.keys(FILTERS).map((name) => [name, flags[name]])) as Parameters;
  filter.q = queryOf(filter.q ? [...terms, String(filter.q)] : terms);
  const options = { color: wantsColor(1), wide: true };
  const show: Show = (lines) =>
    print(lines.map((line) => `${flags.json ? line : pretty(line, options)}\n`).join(''));

  const client = await connect(locationOf(flags), flags.token);
  try {
    if (flags.follow) await follow(client, filter, flags.limit, show);
    else if (flags.all) await showAll(client, filter, show);
    else await showLatest(client, filter, flags.limit, show);
  } finally {
    await client.close();
  }
}

const read = async <Answer>(
  client: CollectorClient,
  route: string,
  parameters: Parameters,
): Promise<Answer> => parseExact(await (await client.ask(route, parameters)).text()) as Answer;

const linesOf = (records: ReceivedRecord[]): string[] => records.map(({ record }) => stringifyExact(record));

async function latest(client: CollectorClient, filter: Parameters, limit: number): Promise<RecordsResponse> {
  const page = limit
    ? await read<RecordsResponse>(client, 'records', { ...filter, limit })
    : { records: [], next: null };
  return { ...page, records: page.records.toReversed() };
}

async function showLatest(
  client: CollectorClient,
  filter: Parameters,
  limit: number,
  show: Show,
): Promise<void> {
  const { records, next } = await latest(client, filter, limit);
  await show(linesOf(records));
  if (next) await tell(`Shown: the latest ${counted(limit, 'record')}. For more, give --limit or --all.`);
  else if (!records.length) await tell('No record matches.');
}

async function showAll(client: CollectorClient, filter: Parameters, show: Show): Promise<void> {
  // Some proxies end a broken answer as if it were whole, so the export must be seen to reach the newest record.
  const { records: newest } = await latest(client, filter, 1);
  const [newestLine] = linesOf(newest);
  let hasReachedNewest = !newestLine;

  const { body } = await client.ask('export', filter);
  let unfinished = '';
  for await (const text of body!.pipeThrough(new TextDecoderStream())) {
    const parts = (unfinished + text).split('\n');
    unfinished = parts.pop()!;
    const lines = parts.map((line) => stringifyExact(parseExact(line)));
    hasReachedNewest ||= lines.includes(newestLine!);
    await show(lines);
  }
  if (unfinished || (!hasReachedNewest && (await isStillFound(client, { ...filter, id: newest[0]!.id }))))
    throw new Error('the export was cut short');
}

/** A record may be deleted, or grow too old for the filter, while an export runs. */
const isStillFound = async (client: CollectorClient, filter: Parameters): Promise<boolean> =>
  (await latest(client, filter, 1)).records.length > 0;

async function follow(
  client: CollectorClient,
  filter: Parameters,
  limit: number,
  show: Show,
): Promise<never> {
  // The cursor is taken first, so that nothing can fall between the latest records and those to come.
  let cursor = (await read<TailResponse>(client, 'tail', filter)).next;
  const { records: earlier } = await latest(client, filter, limit);
  await show(linesOf(earlier));
  const shownIds = new Set(earlier.map(({ id }) => id));

  for (let isConnected = true; ;) {
    try {
      const page = { cursor, limit: TAIL_PAGE, wait: TAIL_WAIT_SECONDS };
      const { records, next } = await read<TailResponse>(client, 'tail', { ...filter, ...page });
      await show(linesOf(records.filter(({ id }) => !shownIds.has(id))));
      cursor = next;
      isConnected = true;
    } catch (thrown) {
      // A connection that breaks in the middle of an answer is a TypeError.
      if (!(thrown instanceof Unavailable || thrown instanceof TypeError)) throw thrown;
      if (isConnected) await tell(`${thrown.message}; waiting for it`);
      isConnected = false;
      await pause(RECONNECT_MS);
    }
  }
}
