import { readFileSync } from 'node:fs';
import { APP } from '../../support/records.js';
import {
  cutOff,
  eventually,
  expect,
  fallbackItems,
  faults,
  numbered,
  statsOf,
  stopTimers,
  storedMessages,
  test,
} from './fixtures';

/** Each breaks IndexedDB in the page, and leaves `repair` to undo that. */
const BROKEN_STORAGE = {
  'is missing': () => {
    const real = indexedDB;
    delete window.indexedDB;
    window.repair = () => (window.indexedDB = real);
  },
  'refuses to open': () => {
    indexedDB.open = () => {
      throw new DOMException('denied', 'SecurityError');
    };
    window.repair = () => delete indexedDB.open;
  },
  'hangs on open': () => {
    indexedDB.open = () => ({});
    window.repair = () => delete indexedDB.open;
  },
  'is full': () => {
    const { put } = IDBObjectStore.prototype;
    IDBObjectStore.prototype.put = () => {
      throw new DOMException('full', 'QuotaExceededError');
    };
    window.repair = () => (IDBObjectStore.prototype.put = put);
  },
  'fails with null': () => {
    const { commit } = IDBTransaction.prototype;
    IDBTransaction.prototype.commit = IDBTransaction.prototype.abort;
    window.repair = () => (IDBTransaction.prototype.commit = commit);
  },
};

for (const [fault, breakStorage] of Object.entries(BROKEN_STORAGE)) {
  test(`when IndexedDB ${fault}, delivery goes on and storage is tried again`, async ({
    page,
    site,
    collector,
  }) => {
    await page.addInitScript(breakStorage);
    await page.goto(site.url);
    expect(await page.evaluate(() => (log.error('from memory'), log.flush(20_000)))).toBe(true);
    expect(await collector.messages()).toEqual(['from memory']);

    collector.refuseConnections();
    await page.evaluate(() => log.error('stored later'));
    await eventually(() => fallbackItems(page)).toBe(1);
    await page.evaluate(() => void repair());
    await eventually(async () => (await page.evaluate(() => log.flush(0)), fallbackItems(page))).toBe(0);
    expect(await storedMessages(page)).toEqual(['stored later']);
  });
}

const ENDINGS = {
  'a reload': (page) => page.reload(),
  'a closed logger': (page) => page.evaluate(async () => void (await log.close(0), start())),
};

for (const [ending, end] of Object.entries(ENDINGS)) {
  test(`with no IndexedDB, many small saves outlast ${ending}`, async ({ page, site, collector }) => {
    await page.addInitScript(BROKEN_STORAGE['hangs on open']);
    collector.fault = faults.status(503);
    await page.goto(site.url);
    await page.evaluate(async () => {
      for (let turn = 0; turn < 40; turn++) await log.error(`failure ${turn}`);
    });
    await end(page);
    await collector.recover();
    await eventually(collector.messages).toEqual(numbered('failure', 40));
  });
}

test('with no IndexedDB, page after page keeps only the newest 1 MB in localStorage', async ({
  page,
  site,
  collector,
}) => {
  await page.addInitScript(BROKEN_STORAGE['hangs on open']);
  collector.fault = faults.status(503);
  for (const name of ['first', 'second', 'third']) {
    await page.goto(site.url);
    await page.evaluate((name) => logMany(name, 150, { padding: 5000 }), name);
  }
  await page.goto(`${site.url}/plain`);
  const kept = () => page.evaluate(() => Object.values(localStorage).join(''));
  await eventually(kept).toContain('"third 0"');
  // The page that left is in another process, and its removals come after its writes.
  await eventually(async () => (await kept()).length).toBeLessThanOrEqual(1_000_000);
});

const LOST_STORAGE = {
  deleted: async () => {
    const [{ name }] = await indexedDB.databases();
    await new Promise((resolve) => (indexedDB.deleteDatabase(name).onsuccess = resolve));
  },
  'closed without an event': () => connection.close(),
};

for (const [fault, loseStorage] of Object.entries(LOST_STORAGE)) {
  test(`when the database is ${fault}, the whole queue is stored again`, async ({
    page,
    visit,
    collector,
  }) => {
    await page.addInitScript(() => {
      const { transaction } = IDBDatabase.prototype;
      IDBDatabase.prototype.transaction = function (...args) {
        if (args[1] === 'readwrite') window.connection = this;
        return transaction.apply(this, args);
      };
    });
    await visit(page);
    collector.refuseConnections();
    await page.evaluate(() => log.error('before'));
    await page.evaluate(loseStorage);
    await page.evaluate(() => log.error('after'));
    await eventually(() => fallbackItems(page)).toBe(0);
    await eventually(() => storedMessages(page)).toEqual(['after', 'before']);
  });
}

test('errors of one tick share one write, which waits for no timer', async ({ page, visit }) => {
  await visit(page);
  await stopTimers(page);
  const writes = await page.evaluate(async () => {
    let count = 0;
    const { put } = IDBObjectStore.prototype;
    IDBObjectStore.prototype.put = function (...args) {
      count++;
      return put.apply(this, args);
    };
    logMany('failure', 20, { severity: 'error' });
    await null;
    return count;
  });
  expect(writes).toBe(1);
  expect(await storedMessages(page)).toHaveLength(20);
});

test('a steady trickle writes each record once, under one lock', async ({ page, visit, collector }) => {
  await visit(page);
  collector.refuseConnections();
  const written = await page.evaluate(async () => {
    let count = 0;
    const { put } = IDBObjectStore.prototype;
    IDBObjectStore.prototype.put = function (batch, key) {
      count += batch.lines.length;
      return put.call(this, batch, key);
    };
    for (let turn = 0; turn < 20; turn++) await log.error(`failure ${turn}`);
    return count;
  });
  expect(written).toBe(20);
  await eventually(() => page.evaluate(async () => (await navigator.locks.query()).held.length)).toBe(1);
});

test('a batch that was never in localStorage costs no call to it', async ({ page, visit }) => {
  await visit(page);
  const calls = await page.evaluate(async () => {
    await log.flush();
    const names = [];
    for (const name of ['getItem', 'removeItem']) Storage.prototype[name] = () => void names.push(name);
    log.error('failed');
    await log.flush(20_000);
    return names;
  });
  expect(calls).toEqual([]);
});

test('one transaction deletes a refused line and stores its count', async ({ page, visit, collector }) => {
  await visit(page);
  collector.fault = faults.spoil('bad');
  const steps = await page.evaluate(async () => {
    const byTransaction = new Map();
    for (const name of ['put', 'delete']) {
      const real = IDBObjectStore.prototype[name];
      IDBObjectStore.prototype[name] = function (...args) {
        byTransaction.set(this.transaction, [...(byTransaction.get(this.transaction) ?? []), name]);
        return real.apply(this, args);
      };
    }
    log.error('bad');
    await log.flush(20_000);
    await stored();
    return [...byTransaction.values()];
  });
  expect(steps.slice(0, 2)).toEqual([['put'], ['put', 'delete']]);
});

test('taking over from 200 earlier pages does not list the keys for each', async ({
  page,
  site,
  visit,
  collector,
}) => {
  const [{ lines }] = Object.values(FORMAT_1.batches);
  const keys = Array.from({ length: 200 }, (_, index) => `${String(index).padStart(26, '0')} 0`);
  await seed(page, site, collector, {
    ...FORMAT_1,
    batches: Object.fromEntries(keys.map((key) => [key, { key, lines }])),
  });
  collector.refuseConnections();
  await setDate(page, '2026-01-02T00:00:00Z');
  await page.addInitScript(() => {
    // Without locks, no listing depends on when a lock happens to be granted.
    delete Navigator.prototype.locks;
    const { getAllKeys } = IDBObjectStore.prototype;
    window.listings = 0;
    IDBObjectStore.prototype.getAllKeys = function () {
      window.listings++;
      return getAllKeys.call(this);
    };
  });
  await visit(page);
  await eventually(() => statsOf(page)).toMatchObject({ queued: 200 });
  expect(await page.evaluate(() => window.listings)).toBeLessThan(10);
});

test('without Web Locks and BroadcastChannel, as in Safari 15.0, the next page sends the backlog', async ({
  page,
  visit,
  collector,
}) => {
  await page.addInitScript(() => {
    delete Navigator.prototype.locks;
    delete window.BroadcastChannel;
  });
  await visit(page);
  collector.refuseConnections();
  await page.evaluate(() => logMany('step', 200));
  await visit(page);
  await eventually(() => statsOf(page)).toMatchObject({ logged: 0, queued: 200 });
  await collector.recover();
  await eventually(collector.messages).toEqual(numbered('step', 200));
  await eventually(() => storedMessages(page)).toEqual([]);
});

const FORMAT_1 = JSON.parse(readFileSync(new URL('queue-format-1.json', import.meta.url), 'utf8'));

const setDate = (page, date) => page.addInitScript((time) => void (Date.now = () => time), Date.parse(date));

async function seed(page, site, collector, { version, store, batches }) {
  await page.goto(`${site.url}/plain`);
  await page.evaluate(
    ([name, version, store, batches]) =>
      new Promise((resolve) => {
        const request = indexedDB.open(name, version);
        request.onupgradeneeded = () => {
          const created = request.result.createObjectStore(store);
          for (const [key, entries] of Object.entries(batches)) created.put(entries, key);
        };
        request.onsuccess = () => resolve(request.result.close());
      }),
    [`emlog ${APP.appName} ${collector.url}`, version, store, batches],
  );
}

test('a queue in format 1 is sent, but for what is over 7 days old', async ({
  page,
  site,
  visit,
  collector,
}) => {
  await seed(page, site, collector, FORMAT_1);
  await setDate(page, '2026-01-09T12:00:00Z');
  await visit(page);
  await eventually(() => collector.dataOf('puilog002')).toEqual([{ count: 1, reasons: { expired: 1 } }]);
  expect(await collector.messages()).toEqual(['Loan opened', 'Loan approval failed']);
  await eventually(() => storedMessages(page)).toEqual([]);
});

test('batches that were left in localStorage in format 1 are sent, and removed', async ({
  page,
  site,
  visit,
  collector,
}) => {
  await page.goto(`${site.url}/plain`);
  const items = Object.values(FORMAT_1.batches).map(({ key, lines }) => [
    `emlog ${APP.appName} ${collector.url} 1 ${key}`,
    lines.join('\n'),
  ]);
  await page.evaluate((items) => items.forEach((item) => localStorage.setItem(...item)), items);
  await setDate(page, '2026-01-08T08:00:00Z');
  await visit(page);
  await eventually(collector.messages).toHaveLength(3);
  await eventually(() => fallbackItems(page)).toBe(0);
});

test('a queue in a later format is left alone', async ({ page, site, visit, collector }) => {
  await seed(page, site, collector, { ...FORMAT_1, version: 2 });
  await visit(page);
  expect(await page.evaluate(() => (log.info('from memory'), log.flush(20_000)))).toBe(true);
  expect(await collector.messages()).toEqual(['from memory']);
  expect(await storedMessages(page)).toHaveLength(3);
});

test('the bound holds across page loads, and the oldest of the least severe go first', async ({
  page,
  visit,
  collector,
}) => {
  collector.refuseConnections();
  for (const name of ['first', 'second', 'third']) {
    await visit(page, { collector: { url: collector.url, maxBytes: 100_000 } });
    if (name !== 'third') await cutOff(page);
    await page.evaluate((name) => {
      log.error(`${name} error`);
      logMany(name, 15, { padding: 5000 });
    }, name);
  }
  const storedBytes = () => page.evaluate(async () => JSON.stringify(await stored()).length);
  await eventually(() => storedMessages(page)).toContain('third 14');
  await eventually(storedBytes).toBeLessThan(100_001);

  await collector.recover();
  await page.evaluate(() => log.flush());
  await eventually(collector.countStoredOrDropped).toBe(48);
  const messages = await collector.messages();
  expect(messages.filter((message) => message.startsWith('first'))).toEqual(['first error']);
  expect(messages.filter((message) => message.startsWith('third'))).toHaveLength(16);
  await eventually(() => statsOf(page)).toMatchObject({ queued: 0 });
});
