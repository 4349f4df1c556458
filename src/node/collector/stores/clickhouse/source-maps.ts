import type { Release } from '../records.js';
import type { MappedRelease, SourceMapEntry, SourceMapStore } from '../store.js';
import type { Connection } from './connection.js';
import { deleteRows } from './deleting.js';
import { SOURCE_MAP_COLUMNS, SOURCE_MAPS } from './schema.js';
import { equalTo } from './sql.js';

const ofRelease = ({ appName, appVersion }: Release, file?: string): string =>
  equalTo({ appName, appVersion, file });

export function clickHouseSourceMaps(connection: Omit<Connection, 'close'>): SourceMapStore {
  return {
    put: ({ appName, appVersion }, { file, receivedAt }, map) =>
      connection.insert(SOURCE_MAPS, Object.keys(SOURCE_MAP_COLUMNS), [
        [appName, appVersion, file, receivedAt, map],
      ]),
    async get(release, file) {
      const [found] = await connection.query<{ map: string }>(
        `SELECT map FROM ${SOURCE_MAPS} FINAL WHERE ${ofRelease(release, file)}`,
      );
      return found?.map;
    },
    list: (release) =>
      connection.query<SourceMapEntry>(
        `SELECT file, receivedAt FROM ${SOURCE_MAPS} FINAL WHERE ${ofRelease(release)}`,
      ),
    releases: () =>
      connection.query<MappedRelease>(
        `SELECT appName, appVersion, max(receivedAt) AS registeredAt, sum(length(map)) AS bytes
         FROM ${SOURCE_MAPS} FINAL GROUP BY appName, appVersion`,
      ),
    delete: async (release) => void (await deleteRows(connection, SOURCE_MAPS, ofRelease(release))),
  };
}
