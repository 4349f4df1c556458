// Another collector's rows may land after later ones have been read. So the stored position passes only the rows
// that have settled, and those after it are read again whenever their number has changed.
import { OLDEST_LIVE_MS, type GroupStore, type Sighting, type Unread } from '../group-store.js';
import type { Connection } from './connection.js';
import { clickHouseFacts } from './group-facts.js';
import { DAY_MICROSECONDS, RECORDS } from './schema.js';

/** By now an insert has landed or failed, whichever collector made it. */
const SETTLING_MICROSECONDS = 60_000_000;
/** Its version is a value of `storedAt`. */
const POSITION = { kind: 'position', subject: '', detail: '', value: '' };
const HAPPENED_AT = 'least(time + ifNull(skewMs, 0), receivedAt)';

export function clickHouseUnread(
  tables: Pick<Connection, 'query' | 'insert'>,
  clock: () => number,
): GroupStore['unread'] {
  const { query } = tables;
  const { facts, putFacts } = clickHouseFacts(tables);
  /** Describes the rows after the position, as they were when they were last read. */
  let lastRead = '';

  return async () => {
    const [position] = await facts({ kinds: [POSITION.kind] });
    const after = position?.version ?? 0;
    const settled = clock() - SETTLING_MICROSECONDS;
    const [waiting] = await query<{ rows: number; first: number; last: number }>(
      `SELECT count() AS rows, min(storedAt) AS first, max(storedAt) AS last FROM ${RECORDS} WHERE storedAt > ${after}`,
    );
    if (!waiting?.rows || JSON.stringify(waiting) === lastRead) return undefined;

    // What has long settled is read a day at a time, which bounds each query of a migration.
    const hasMore = waiting.first + DAY_MICROSECONDS < Math.min(waiting.last, settled);
    const through = hasMore ? waiting.first + DAY_MICROSECONDS : waiting.last;
    const stretch = `FROM ${RECORDS} WHERE storedAt > ${after} AND storedAt <= ${through}`;
    return {
      sightings: await query<Sighting>(
        `SELECT fingerprint, appName, appVersion, min(time) AS firstSeen, max(time) AS lastSeen,
                argMin(id, time) AS firstId, max(${HAPPENED_AT}) AS happenedAt,
                maxIf(receivedAt, isNotNull(skewMs) OR time > receivedAt - ${OLDEST_LIVE_MS}) AS liveAt
         ${stretch} AND fingerprint != '' GROUP BY fingerprint, appName, appVersion`,
      ),
      releases: await query<Unread['releases'][number]>(
        `SELECT appName, appVersion, min(${HAPPENED_AT}) AS began ${stretch} GROUP BY appName, appVersion`,
      ),
      hasMore,
      async markRead() {
        // Every insert makes a part, so the position moves only once that passes a good stretch.
        const isWorthMoving = hasMore || waiting.first < settled - SETTLING_MICROSECONDS / 2;
        if (isWorthMoving) await putFacts([{ ...POSITION, version: Math.min(through, settled) }]);
        lastRead = JSON.stringify(waiting);
      },
    };
  };
}
