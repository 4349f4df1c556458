// Where a group happens: for one record, and split across many.
import Bowser from 'bowser';
import type { LogRecord } from '../../../shared/record/record.js';
import type { GroupResponse, Split, Whereabouts } from '../../../shared/wire/read-api.js';
import type { MappedOrigins } from './fingerprints/mapped-origins.js';
import { fileNameOf, rawOrigin } from './fingerprints/origin.js';
import { elementOf, pageOf, requestOf, REQUESTS_MADE } from './fingerprints/subjects.js';
import { TEXT_CHARACTERS } from './fingerprints/templates.js';

const VALUES_PER_SPLIT = 10;
/** Longer than any browser's. The parser's patterns are slow on a long text. */
const LONGEST_USER_AGENT = 300;

async function sourceOf(record: LogRecord, origins: MappedOrigins): Promise<string | undefined> {
  if (!record.exception || REQUESTS_MADE.includes(record.code ?? '')) return undefined;
  const mapped = await origins.find(record).catch(() => undefined);
  if (mapped) return `${mapped.file}:${mapped.line}`;
  const frame = rawOrigin(record.exception);
  return frame && `${fileNameOf(frame.file) || frame.file}:${frame.line}`;
}

export async function whereaboutsOf(record: LogRecord, origins: MappedOrigins): Promise<Whereabouts> {
  const source = await sourceOf(record, origins);
  return { request: requestOf(record), source, page: pageOf(record), element: elementOf(record) };
}

/** Systems have no version here, since browsers have frozen the one in their user agent. */
function readUserAgent(userAgent: string): { browser?: string; system?: string } {
  if (!userAgent) return {};
  const { browser, os } = Bowser.parse(userAgent);
  const [major] = browser.version?.split('.') ?? [];
  return { browser: browser.name && [browser.name, major].join(' ').trim(), system: os.name };
}

function commonest(values: (string | undefined)[]): Split {
  const counts = new Map<string, number>();
  for (const value of values) if (value) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts]
    .map(([value, count]) => ({ value, count }))
    .sort((a, b) => b.count - a.count || (a.value < b.value ? -1 : 1))
    .slice(0, VALUES_PER_SPLIT);
}

export async function splitsOf(
  records: AsyncIterable<{ record: LogRecord }>,
): Promise<Pick<GroupResponse, 'sampled' | 'splits'>> {
  const agents = new Map<string, ReturnType<typeof readUserAgent>>();
  const traits: Partial<Record<keyof GroupResponse['splits'], string>>[] = [];
  for await (const { record } of records) {
    const userAgent = record.context?.userAgent?.slice(0, LONGEST_USER_AGENT) ?? '';
    if (!agents.has(userAgent)) agents.set(userAgent, readUserAgent(userAgent));
    const release = record.appVersion.slice(0, TEXT_CHARACTERS);
    traits.push({ ...agents.get(userAgent), release, page: pageOf(record), element: elementOf(record) });
  }
  const by = (name: keyof GroupResponse['splits']): Split => commonest(traits.map((each) => each[name]));
  return {
    sampled: traits.length,
    splits: {
      release: by('release'),
      browser: by('browser'),
      system: by('system'),
      page: by('page'),
      element: by('element'),
    },
  };
}
