// What error groups must do on every store that can be searched. `open` gives an empty store.
import { createCollector } from 'emlog/collector';
import { expect, onTestFinished, test, vi } from 'vitest';
import { forgetOldest } from '../../src/node/collector/groups/forgetting.js';
import { readRows } from '../../src/node/collector/ingest/row.js';
import { clientOf, listen, ndjson, record, TOKEN } from './collector.js';

const HOUR = 3_600_000;
const DAY = 24 * HOUR;
const CHROME =
  'Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36';
const FIREFOX = 'Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0';

const ago = (ms) => new Date(Date.now() - ms).toISOString();

export const failure = (message, { stack, ...fields } = {}) =>
  record({ time: ago(0), severity: 'error', exception: { name: 'TypeError', message, stack }, ...fields });

const failedRequest = (url, fields) =>
  record({
    time: ago(0),
    severity: 'error',
    code: 'puibrw007',
    puibrw007: { method: 'GET', url },
    ...fields,
  });

export function mountGroups(store, options) {
  const collector = createCollector({ store, token: TOKEN, ...options });
  onTestFinished(collector.close);
  const client = clientOf(collector);
  const change = (method, path, body) =>
    client.request(`/v1/${path}`, {
      method,
      headers: { authorization: `Bearer ${TOKEN}` },
      body: JSON.stringify(body),
    });
  return {
    ...client,
    store,
    collector,
    change,
    list: async (parameters) => (await client.get('groups', parameters)).groups,
    mark: async ({ fingerprint }, status) =>
      (await change('PATCH', `groups/${fingerprint}`, { status })).json(),
  };
}

/** A webhook that keeps what it accepts. `statusOf` gives its answer to each post. */
export async function startReceiver(statusOf = () => 200) {
  const alerts = [];
  const url = await listen(async (request, response) => {
    const alert = JSON.parse(Buffer.concat(await request.toArray()));
    const status = statusOf(alert, response);
    if (status === 200) alerts.push(alert);
    if (status) response.writeHead(status).end();
  });
  const received = (count) =>
    expect.poll(() => alerts.length, { timeout: 30_000 }).toBeGreaterThanOrEqual(count);
  return { url, alerts, received };
}

/** Stores records as an earlier version would have, with a fingerprint of its making. */
const storeAsEarlier = (store, fingerprint, records) =>
  store.append(
    readRows(ndjson(records)).rows.map((row) => ({ ...row, fingerprint, receivedAt: Date.now() - 1000 })),
  );

/** Each line of the script maps to the same line of the source. */
const mapOf = (...lines) => ({
  version: 3,
  sources: ['../src/loans.ts'],
  sourcesContent: [lines.join('\n')],
  mappings: lines.map((_, index) => (index ? 'AACA' : 'AAAA')).join(';'),
});

export function groupsContract(open) {
  const mount = async (options) => mountGroups(await open(), options);

  test('a group knows its true first and last time and release under any filter, and after retention', async () => {
    const { send, list, get, store } = await mount();
    const first = failure('no loan', { time: ago(20 * DAY), appVersion: '1' });
    const last = failure('no loan', { time: ago(1000), appVersion: '2' });
    await send([last, first]);
    const state = {
      firstSeen: first.time,
      lastSeen: last.time,
      firstRelease: '1',
      lastRelease: '2',
      isNew: false,
    };
    const groups = await list({ from: '1h' });
    expect(groups).toMatchObject([{ ...state, count: 1, status: 'open' }]);
    expect(await list({ appVersion: '1' })).toMatchObject([{ ...state, latest: { id: first.id } }]);

    while (await store.archive.prune({ receivedBefore: Date.now() + 1, bytes: Infinity }));
    expect(await list()).toEqual([]);
    expect(await get(`groups/${groups[0].fingerprint}`)).toMatchObject({ ...state, count: 0, sampled: 0 });
  });

  test('counts, users and trends are those of the records, over any range and after an erasure', async () => {
    const { send, get } = await mount();
    const now = Date.now();
    let records = Array.from({ length: 300 }, (_, index) =>
      failure(index % 3 ? 'common' : 'rare', {
        time: new Date(now - ((index * 7_919_003) % (5 * DAY))).toISOString(),
        userId: `u-${index % 41}`,
      }),
    );
    await send(records.slice(0, 150));
    await get('groups');
    await send(records.slice(150));

    async function expectExact(from, to) {
      const { groups, steps } = await get('groups', { from, to });
      const within = records.filter(({ time }) => Date.parse(time) >= from && Date.parse(time) < to);
      expect(groups.reduce((sum, { count }) => sum + count, 0)).toBe(within.length);
      for (const { latest, count, users, trend } of groups) {
        const own = within.filter(({ exception }) => exception.message === latest.record.exception.message);
        const stepOf = ({ time }) => Math.floor((Date.parse(time) - Date.parse(steps.start)) / steps.stepMs);
        expect({ count, users, trend }).toEqual({
          count: own.length,
          users: new Set(own.map(({ userId }) => userId)).size,
          trend: trend.map((_, step) => own.filter((each) => stepOf(each) === step).length),
        });
      }
    }
    await expectExact(now - 2 * HOUR, now + 1);
    await expectExact(now - DAY, now + 1);
    await expectExact(now - 3.3 * DAY, now - 0.7 * DAY);
    await get('records', { userId: 'u-7' }, 'DELETE');
    records = records.filter(({ userId }) => userId !== 'u-7');
    await expectExact(now - 30 * DAY, now + 1);
  });

  test("a group's page splits it by release, browser, system, page and element", async () => {
    const { send, list, get } = await mount();
    const stack = 'save@https://a.example/assets/index-Bx3k9aQz.js:7:20';
    const from = (userAgent, id) => ({
      userAgent,
      url: `https://a.example/loans/${id}?tab=1`,
      element: 'Approve',
    });
    await send(
      [CHROME, CHROME, FIREFOX].map((agent, id) => failure('x', { stack, context: from(agent, id) })),
    );
    const [{ fingerprint, where }] = await list({ q: 'element:Approve' });
    expect(where).toEqual({ source: 'index-Bx3k9aQz.js:7', page: '/loans/:id', element: 'Approve' });
    const split = (counts) => Object.entries(counts).map(([value, count]) => ({ value, count }));
    expect((await get(`groups/${fingerprint}`)).splits).toEqual({
      release: split({ [record().appVersion]: 3 }),
      browser: split({ 'Chrome 140': 2, 'Firefox 140': 1 }),
      system: split({ Windows: 2, Linux: 1 }),
      page: split({ '/loans/:id': 3 }),
      element: split({ Approve: 3 }),
    });
  });

  test('a resolved group regresses in a newer release, but not by an old tab or a late queue', async () => {
    const { url, alerts, received } = await startReceiver();
    const { send, list, mark } = await mount({ alerts: { url } });
    await send([
      failure('back', { appVersion: '1.9.0' }),
      failure('hush', { appVersion: '1.9.0', time: ago(-5) }),
    ]);
    const [muted, resolved] = await list({ sort: 'firstSeen' });
    expect(await mark(resolved, 'resolved')).toMatchObject({ status: 'resolved', isNew: false });
    await mark(muted, 'muted');
    await send([
      failure('back', { appVersion: '1.9.0', time: ago(HOUR) }),
      failure('back', { appVersion: '1.9.0' }),
      failure('back', { appVersion: '1.8.0' }),
    ]);
    expect(await list({ status: 'resolved' })).toMatchObject([{ count: 4 }]);

    await send(['back', 'hush'].map((message) => failure(message, { appVersion: '1.10.0' })));
    expect(await list({ status: 'open,regressed' })).toMatchObject([{ count: 5, status: 'regressed' }]);
    expect(await mark(resolved, 'resolved')).toMatchObject({ status: 'resolved' });
    await received(3);
    expect(alerts.map(({ event }) => event).sort()).toEqual(['new', 'new', 'regressed']);
  });

  test('a resolved group regresses in the latest release after an hour, and never in a replaced one', async () => {
    const { send, list, mark } = await mount();
    await send([
      failure('old tab', { appVersion: 'c0ffee', time: ago(DAY) }),
      failure('back', { appVersion: 'beef' }),
    ]);
    for (const group of await list()) await mark(group, 'resolved');
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 2 * HOUR, shouldAdvanceTime: true });
    onTestFinished(() => vi.useRealTimers());
    await send([failure('old tab', { appVersion: 'c0ffee' }), failure('back', { appVersion: 'beef' })]);
    expect(await list({ status: 'regressed' })).toMatchObject([{ lastRelease: 'beef' }]);
  });

  test("an earlier version's fingerprints join one group, still work, and are not new", async () => {
    const { url, alerts, received } = await startReceiver();
    const store = await open();
    const [chrome, safari, mixed] = ['a', 'b', 'c'].map((digit) => digit.repeat(16));
    const old = { time: ago(10 * DAY), userId: 'ann' };
    await storeAsEarlier(store, chrome, [failure("Cannot read properties of null (reading 'id')", old)]);
    await storeAsEarlier(store, safari, [
      failure("null is not an object (evaluating 'r.id')", { userId: 'ann' }),
    ]);
    await storeAsEarlier(store, mixed, [failedRequest('/api/pay', old), failedRequest('/api/avatar', old)]);

    const { send, list, get, find } = mountGroups(store, { alerts: { url } });
    await send([failure('can\'t access property "id", n is null'), failedRequest('/api/avatar')]);
    await list();
    await send([failedRequest('/api/new')]);
    expect(await list({ sort: 'count' })).toMatchObject([
      { fingerprint: chrome, count: 3, users: 1, firstSeen: old.time },
      { fingerprint: mixed, count: 2 },
      {},
      {},
    ]);
    expect((await list()).filter(({ isNew }) => isNew)).toMatchObject([
      { where: { request: 'GET /api/new' } },
    ]);
    expect(await find({ fingerprint: safari })).toHaveLength(3);
    expect(await get(`groups/${safari}`)).toMatchObject({ fingerprint: chrome, count: 3 });
    await received(1);
    expect(alerts).toMatchObject([{ where: { request: 'GET /api/new' } }]);
  });

  test('source maps tell faults apart, follow one across builds, and join what came before them', async () => {
    const { send, list, change } = await mount();
    const register = (appVersion, map) =>
      change(
        'PUT',
        `sourcemaps?${new URLSearchParams({ appName: record().appName, appVersion, file: 'a.js' })}`,
        map,
      );
    const at = (appVersion, line, message) =>
      failure(message, { appVersion, stack: `n@https://a/a.js:${line}:1` });
    await send([at('1', 1, 'as V8 puts it'), at('1', 1, 'as Safari puts it')]);
    expect(await list()).toHaveLength(2);
    await register('1', mapOf('price(loan);'));
    expect(await list()).toMatchObject([{ count: 2, where: { source: 'src/loans.ts:1' } }]);

    await register('2', mapOf('// Moved down.', 'price(loan);', 'sign(loan);'));
    await send([at('2', 2, 'as Firefox puts it'), at('2', 3, 'as Firefox puts it')]);
    expect(await list()).toMatchObject([
      { count: 3, firstRelease: '1' },
      { where: { source: 'src/loans.ts:3' } },
    ]);
  });

  test('past their limit, the groups that were seen longest ago are forgotten', async () => {
    const { send, list, store } = await mount();
    await send([failure('recent'), failure('stale', { time: ago(DAY) })]);
    const [recent] = await list({ sort: 'lastSeen' });
    await forgetOldest(store.archive.groups, 1);
    expect(await store.archive.groups.facts({ kinds: ['first'] })).toMatchObject([
      { subject: recent.fingerprint },
    ]);
  });
}
