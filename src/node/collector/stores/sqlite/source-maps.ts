import type { SourceMapStore } from '../store.js';
import type { Connection } from './connection.js';
import type { Writing } from './writer.js';

const OF_RELEASE = 'FROM sourceMaps WHERE appName = ? AND appVersion = ?';

export function sqliteSourceMaps(query: Connection['query'], { write, remove }: Writing): SourceMapStore {
  return {
    async put({ appName, appVersion }, { file, receivedAt }, map) {
      await write('REPLACE INTO sourceMaps VALUES (?, ?, ?, ?, ?)', [
        [appName, appVersion, file, receivedAt, map],
      ]);
    },
    async get({ appName, appVersion }, file) {
      const [found] = await query<{ map: string }>(`SELECT map ${OF_RELEASE} AND file = ?`, [
        appName,
        appVersion,
        file,
      ]);
      return found?.map;
    },
    list: ({ appName, appVersion }) => query(`SELECT file, receivedAt ${OF_RELEASE}`, [appName, appVersion]),
    releases: () =>
      query(
        `SELECT appName, appVersion, max(receivedAt) AS registeredAt, sum(octet_length(map)) AS bytes
         FROM sourceMaps GROUP BY appName, appVersion`,
      ),
    async delete({ appName, appVersion }) {
      await remove([{ sql: `DELETE ${OF_RELEASE}`, valueLists: [[appName, appVersion]] }]);
    },
  };
}
