import { Command, Option } from 'commander';
import { randomBytes } from 'node:crypto';
import { createCollector } from '../../collector/collector.js';
import { checkOptions, DEFAULT_LIMITS, DEFAULT_RETENTION } from '../../collector/options.js';
import { VIEWER_PATH } from '../../collector/routes/viewer-path.js';
import { defaultStore, openStore, STORE_SYNTAX } from '../../collector/stores/open.js';
import { splitTokens } from '../location.js';
import { serve } from '../serve.js';
import { refuse, wholeNumberUpTo } from '../terminal.js';

interface Flags {
  port: number;
  host: string;
  store?: string;
  token?: string[];
  readToken?: string[];
  key?: string[];
  origin?: string[];
  catalog?: string[];
  alertUrl?: string;
  publicUrl?: string;
  trustProxy?: number;
  retainDays?: number;
  retainSize?: number;
  retainMaps?: number;
  maxBody?: number;
  maxLine?: number;
  maxDepth?: number;
  rateLimit?: number;
  bodyTimeout?: number;
}

const DEFAULT_PORT = 4319;
const SIZE_UNITS = ['', 'k', 'm', 'g', 't'];

const parseLimit = (text: string): number =>
  text === 'off' ? Infinity : +text > 0 ? +text : refuse('a number above 0, or off');

function parseSize(text: string): number {
  const [, amount = '', unit = ''] = /^([\d.]+) ?([kmgt]?)i?b?$/.exec(text.toLowerCase()) ?? [];
  const bytes = text === 'off' ? Infinity : Math.floor(+amount * 1024 ** SIZE_UNITS.indexOf(unit));
  return bytes > 0 ? bytes : refuse('a size such as 500MB, or off');
}

/** A bare 10 that was meant as gigabytes would empty the store, so the unit is required. */
const parseRetainedSize = (text: string): number =>
  /[a-z]$/i.test(text) ? parseSize(text) : refuse('a size with its unit, such as 10GB');

/** A flag may be repeated, and an environment variable has commas instead. */
const parseList = (text: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...text.split(/\s*,\s*/).filter(Boolean),
];

const parseTokens = (text: string, earlier: string[] = []): string[] => [...earlier, ...splitTokens(text)];

const mebibytes = (bytes: number): string => `${bytes / 1024 ** 2}MB`;
const gibibytes = (bytes: number): string => `${bytes / 1024 ** 3}GB`;

/** Every flag has an environment variable: `--retain-days` has EMLOG_RETAIN_DAYS. */
function flag<Value>(syntax: string, help: string, parse?: (text: string, earlier: Value) => Value): Option {
  const option = new Option(syntax, help);
  option.env(`EMLOG_${option.name().replaceAll('-', '_').toUpperCase()}`);
  return parse ? option.argParser(parse) : option;
}

export function collectCommand(): Command {
  const { bodyBytes, lineBytes, depth, recordsPerMinute, bodyTimeoutMs } = DEFAULT_LIMITS;
  const { days, bytes, sourceMapBytes } = DEFAULT_RETENTION;
  const groups = {
    'Options:': [
      flag('--port <number>', '0 takes any free port', wholeNumberUpTo(65_535)).default(DEFAULT_PORT),
      flag('--host <address>', 'where to listen; 0.0.0.0 for everywhere').default('127.0.0.1'),
      flag('--store <store>', `${STORE_SYNTAX}; sqlite:emlog.db unless given`),
      flag(
        '--token <token>',
        'for reading and erasing; repeatable; made up and printed unless given',
        parseTokens,
      ),
      flag('--read-token <token>', 'for reading only; repeatable', parseTokens),
      flag('--catalog <file>', 'what "emlog catalog" wrote; repeatable', parseList),
    ],
    'Alerts:': [
      flag('--alert-url <url>', 'a webhook to tell of new error groups and regressions'),
      flag('--public-url <url>', 'where people reach this collector, for the links in alerts'),
    ],
    'Who may send:': [
      flag('--key <key>', 'senders must give this as ?key=; repeatable', parseList),
      flag('--origin <origin>', 'only pages of this origin; repeatable', parseList),
      flag('--trust-proxy <count>', 'proxies in front that add to X-Forwarded-For', wholeNumberUpTo(10)),
    ],
    'Limits, each of which may be "off":': [
      flag('--retain-days <days>', `after receipt; ${days} unless given`, parseLimit),
      flag('--retain-size <size>', `of the records; ${gibibytes(bytes)} unless given`, parseRetainedSize),
      flag(
        '--retain-maps <size>',
        `of the source maps; ${gibibytes(sourceMapBytes)} unless given`,
        parseRetainedSize,
      ),
      flag('--max-body <size>', `also after gzip; ${mebibytes(bodyBytes)} unless given`, parseSize),
      flag('--max-line <size>', `of one record; ${mebibytes(lineBytes)} unless given`, parseSize),
      flag('--max-depth <levels>', `of nesting; ${depth} unless given`, parseLimit),
      flag(
        '--rate-limit <records>',
        `a minute from one address; ${recordsPerMinute} unless given`,
        parseLimit,
      ),
      flag('--body-timeout <seconds>', `for an upload; ${bodyTimeoutMs / 1000} unless given`, parseLimit),
    ],
  };

  const command = new Command('collect')
    .description('Run a collector, which keeps the records that it is sent and serves them for search.')
    .addHelpText(
      'after',
      '\nExample:\n  emlog collect --store sqlite:logs.db --origin https://app.example.com',
    )
    .action(collect);
  for (const [heading, options] of Object.entries(groups))
    for (const option of options) command.addOption(option.helpGroup(heading));
  return command;
}

async function collect(flags: Flags): Promise<void> {
  const madeUpToken = flags.token || flags.readToken ? undefined : randomBytes(24).toString('base64url');
  const options = {
    token: flags.token ?? madeUpToken,
    readToken: flags.readToken,
    keys: flags.key,
    origins: flags.origin,
    catalogs: flags.catalog,
    alerts: flags.alertUrl ? { url: flags.alertUrl, publicUrl: flags.publicUrl || undefined } : undefined,
    trustProxy: flags.trustProxy,
    retention: { days: flags.retainDays, bytes: flags.retainSize, sourceMapBytes: flags.retainMaps },
    limits: {
      bodyBytes: flags.maxBody,
      lineBytes: flags.maxLine,
      depth: flags.maxDepth,
      recordsPerMinute: flags.rateLimit,
      bodyTimeoutMs: flags.bodyTimeout && flags.bodyTimeout * 1000,
    },
  };
  checkOptions(options);
  const spec = flags.store ?? defaultStore();
  const store = openStore(spec);
  await store.check();
  // An empty host would mean every address.
  const { url, stop } = await serve(
    createCollector({ ...options, store }),
    flags.port,
    flags.host || '127.0.0.1',
  );

  // With the listeners gone, a second signal ends the process at once.
  function drain(): void {
    process.off('SIGTERM', drain).off('SIGINT', drain);
    void stop();
  }
  process.on('SIGTERM', drain).on('SIGINT', drain);

  const messages = spec === 'stdout' ? process.stderr : process.stdout;
  const lines = [`emlog collector listening on ${url}`, `  store: ${spec.replace(/\/\/.*@/, '//')}`];
  if (madeUpToken) lines.push(`  token: ${madeUpToken}`);
  // A token that was given is a secret, and what is printed here often ends up in a log.
  const fragment = madeUpToken ? `#token=${madeUpToken}` : '';
  const link = `${url.replace(/\/\/(0\.0\.0\.0|\[::\]):/, '//localhost:')}${VIEWER_PATH}${fragment}`;
  lines.push(`  viewer: ${store.archive ? link : 'none, since this store cannot be searched'}`);
  messages.write(`${lines.join('\n')}\n`);
}
