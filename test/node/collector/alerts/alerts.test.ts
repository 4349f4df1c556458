import { createCollector } from 'emlog/collector';
import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { asPlainText } from '../../../../src/node/collector/alerts/messages.js';
import { emlog } from '../../../support/cli.js';
import { failure, mountGroups, startReceiver } from '../../../support/collector-groups-contract.js';
import { ndjson, scratchFolder, startCollect, TOKEN } from '../../../support/collector.js';

const newStore = () => `sqlite:${scratchFolder()}/logs.db`;

test('emlog collect tells of a new group once, with a link, and of no import', async () => {
  const { url, alerts, received } = await startReceiver();
  const [store, folder] = [newStore(), scratchFolder()];
  const collector = await startCollect([
    '--store',
    store,
    '--alert-url',
    url,
    '--public-url',
    'https://logs.example/',
  ]);
  for (const [name, target] of Object.entries({ url: collector.url, store })) {
    writeFileSync(`${folder}/${name}`, ndjson([failure(`imported by ${name}`)]));
    await emlog(['import', `${folder}/${name}`, `--${name}`, target]);
  }
  expect((await collector.get('groups')).groups).toHaveLength(2);

  const fields = { appName: 'Loans', appVersion: '2.0', context: { element: 'button#approve' } };
  await collector.send([failure('no loan', fields), failure('no loan', fields)]);
  await received(1);
  const link = `https://logs.example/v1/viewer?view=errors&group=${alerts[0].fingerprint}`;
  expect(alerts).toMatchObject([
    {
      event: 'new',
      link,
      text: `New error in Loans 2.0: TypeError: no loan\nElement: button#approve\n${link}`,
    },
  ]);
  expect(JSON.stringify(alerts)).not.toContain(TOKEN);
}, 60_000);

test('an alert outlasts a redirect, which is not followed, and a restart', async () => {
  const elsewhere = await startReceiver();
  let attempts = 0;
  const failing = await startReceiver((_, response) => {
    attempts++;
    response.setHeader('location', elsewhere.url);
    return 307;
  });
  const store = newStore();
  const before = mountGroups(store, { alerts: { url: failing.url } });
  await before.send([failure('kept')]);
  await before.list();
  await expect.poll(() => attempts, { timeout: 30_000 }).toBeGreaterThan(0);
  await before.collector.close();

  const working = await startReceiver();
  mountGroups(store, { alerts: { url: working.url } });
  await working.received(1);
  expect(working.alerts).toMatchObject([{ error: 'TypeError: kept' }]);
  expect(elsewhere.alerts).toEqual([]);
});

test('a flood of new groups is capped, with a summary', async () => {
  const { url, alerts, received } = await startReceiver();
  const { send, list } = mountGroups(newStore(), { alerts: { url } });
  await send(Array.from({ length: 150 }, (_, index) => failure('x'.repeat(index + 1))));
  await list();
  await received(21);
  expect(alerts.slice(20)).toMatchObject([{ event: 'summary', counts: { new: 130, regressed: 0 } }]);
});

test('logged text has no mention, link or markup in an alert', () => {
  const text = asPlainText('<!channel> @here #general *a* _b_ ~c~ `d` [e](https://f.example)\n> <@U1|g>');
  expect(text).not.toMatch(/[<>*_~`|\n]|@\w| #\w|\]\(|:\/\//);
  expect(asPlainText('no user_id for button#save')).toBe('no user_id for button#save');
});

test.each([
  [{ alerts: {} }, 'alerts.url'],
  [{ alerts: { url: 'file:///hook' } }, 'alerts.url'],
  [{ alerts: { url: 'http://localhost/', publicUrl: 'https://a.example/#token=t' } }, 'alerts.publicUrl'],
  [{ alerts: { url: 'http://localhost/' } }, 'store'],
])('%j is refused by name', (options, name) => {
  expect(() => createCollector({ store: 'stdout', ...options })).toThrow(`${name} must be`);
});
