import { expectOption } from '../../../../shared/guards/diagnostics.js';
import { withScanning } from '../../search/scanning.js';
import { reasonOf, remoteUrl } from '../remote-url.js';
import type { Store } from '../store.js';
import { connect } from './connection.js';
import { erase, prune } from './deleting.js';
import { columnFacets } from './facets.js';
import { clickHouseGroups } from './groups.js';
import { clickHouseReads } from './reading.js';
import { prepare } from './schema.js';
import { clickHouseSourceMaps } from './source-maps.js';
import { createWriter } from './writer.js';

/** The client's other parameters can hold secrets, and a URL's query is printed, so only these are allowed. */
const URL_PARAMETER = /^(ch_\w+|pathname|request_timeout)$/;

export function clickHouseStore(location: string): Store {
  const url = remoteUrl(location, 'clickhouse:http://USER:PASSWORD@HOST:8123/DATABASE');
  expectOption(
    [...url.searchParams.keys()].every((name) => URL_PARAMETER.test(name)),
    "a parameter in the store's URL",
    'ch_SETTING, pathname or request_timeout',
  );
  const connection = connect(url);
  let isClosed = false;
  let opening: Promise<void> | undefined;
  let latest = 0;

  /** Microseconds since 1970, higher at every call. */
  function clock(): number {
    latest = Math.max(latest + 1, Date.now() * 1000);
    return latest;
  }

  function whenReady<Given extends unknown[], Result>(work: (...given: Given) => Promise<Result>) {
    return async (...given: Given): Promise<Result> => {
      if (isClosed) throw new Error('the store is closed');
      try {
        opening ??= prepare(connection);
        await opening;
        return await work(...given);
      } catch (cause) {
        // A search that was called off says nothing about the server.
        for (const signal of given) if (signal instanceof AbortSignal) signal.throwIfAborted();
        // The next call starts over, since the server may come back upgraded or empty.
        opening = undefined;
        throw new Error(`cannot use ClickHouse at ${url.origin}${url.pathname}: ${reasonOf(cause)}`, {
          cause,
        });
      }
    };
  }

  const tables = {
    query: whenReady(connection.query) as typeof connection.query,
    search: whenReady(connection.search) as typeof connection.search,
    command: whenReady(connection.command),
    insert: whenReady(connection.insert),
  };
  const scanning = withScanning(clickHouseReads(tables, clock));
  const writer = createWriter(tables, clock);

  return {
    append: writer.append,
    check: async () => void (await tables.query('SELECT 1')),
    archive: {
      ...scanning,
      facets: async (filter, top) =>
        (await columnFacets(tables, filter, top)) ?? scanning.facets(filter, top),
      groups: clickHouseGroups(tables, clock),
      erase: (userId) => erase(tables, userId),
      prune: (bounds) => prune(tables, bounds),
      sourceMaps: clickHouseSourceMaps(tables),
    },
    async close() {
      await writer.drain();
      isClosed = true;
      await connection.close();
    },
  };
}
