// Uploads source maps to a collector, for the command line and for the Vite plugin.
import { readFile, stat } from 'node:fs/promises';
import { gzipSync } from 'node:zlib';
import { showRefusal } from '../../../shared/delivery/describe-answer.js';
import { LARGEST_MAP_BYTES } from '../../collector/source-maps/source-map.js';
import type { Release } from '../../collector/stores/records.js';
import { Refused, type CollectorClient } from '../collector-client.js';
import { counted } from '../terminal.js';
import type { FoundMap } from './find-maps.js';
import { contentOf, mapUrlOf } from './map-comment.js';

/** The statuses that are about one map, and no reason to give up on the others. */
const BAD_MAP_STATUSES = [400, 413];
const UPLOAD_TIMEOUT_MS = 120_000;

/** `2 source maps of shop 1.4.0`. */
export const countedMaps = (count: number, { appName, appVersion }: Release): string =>
  `${counted(count, 'source map')} of ${appName} ${appVersion}`;

/** Gives a sentence for each map that was refused, and rejects for any other failure. */
export async function registerMaps(
  client: CollectorClient,
  release: Release,
  maps: FoundMap[],
): Promise<string[]> {
  const refusals: string[] = [];
  for (const map of maps) {
    const reason = await register(client, release, map);
    if (reason) refusals.push(`${map.path}: ${reason}`);
  }
  return refusals;
}

async function register(client: CollectorClient, release: Release, map: FoundMap): Promise<string | void> {
  const content = await readWithinLimit(map);
  if (!content) return `it is over the limit of ${LARGEST_MAP_BYTES} bytes`;
  const body = gzipSync(content);
  const upload = { method: 'PUT', body, signal: AbortSignal.timeout(UPLOAD_TIMEOUT_MS) };
  try {
    await (await client.ask('sourcemaps', { ...release, file: map.file }, upload)).text();
  } catch (thrown) {
    if (!(thrown instanceof Refused) || !BAD_MAP_STATUSES.includes(thrown.status)) throw thrown;
    // The collector gives a reason with its status, so a bare 413 comes from something in front of it.
    return thrown.reason === showRefusal(413, '')
      ? `${thrown.reason}, a proxy in front of the collector must allow a body of ${body.length} bytes`
      : thrown.reason;
  }
}

async function readWithinLimit({ path, isInline }: FoundMap): Promise<Buffer | undefined> {
  if (!isInline) return (await stat(path)).size > LARGEST_MAP_BYTES ? undefined : readFile(path);
  const content = contentOf(mapUrlOf(await readFile(path, 'utf8')) ?? '');
  return content.length > LARGEST_MAP_BYTES ? undefined : content;
}
