import { codesOf, expect, test } from '../../support/instrumented-page.js';

const FORM = `
  <form id="loan" onsubmit="event.preventDefault(); log.debug('submitted')">
    <input name="id" id="amount"><textarea id="note"></textarea>
    <label id="agree" for="box">I agree</label><input type="checkbox" id="box">
    <button id="send"><b>Send</b></button>
  </form>
  <div id="custom" role="button" tabindex="0">Custom</div>
  <div id="editor" contenteditable tabindex="0">Text</div>`;

const described = (records) => records.map(({ context }) => `${context.interaction} ${context.element}`);

test('each gesture is one interaction, however many events it fires', async ({ open, page, trail }) => {
  await open(FORM);
  await page.click('#send b');
  await page.click('#send b');
  await page.click('#agree');
  await page.press('#send', 'Enter');
  await page.press('#send', 'Space', { delay: 30 });
  await page.press('#amount', 'Enter');
  await page.press('#box', 'Space');
  await page.press('#custom', 'Enter');
  await page.evaluate(`new Promise((done) => setTimeout(() => done(loan.requestSubmit())))`);

  const found = await trail();
  expect(described(found)).toEqual([
    'click button#send',
    'click button#send',
    'click label#agree',
    'key button#send',
    'key button#send',
    'key input#amount',
    'click input#box',
    'key div#custom',
    'submit form#loan',
  ]);
  expect(new Set(found.map(({ correlationId }) => correlationId)).size).toBe(found.length);
});

test('typing is no interaction, and neither typed text nor page text is recorded', async ({
  open,
  page,
  trail,
}) => {
  await open(FORM);
  await page.keyboard.press('Space');
  await page.locator('#amount').pressSequentially('se cret');
  for (const field of ['#note', '#editor']) await page.locator(field).pressSequentially('se cret\n');
  await page.click('#agree');

  const found = await trail();
  expect(described(found)).toEqual(['click label#agree']);
  expect(JSON.stringify(found)).not.toMatch(/cret|I agree/);
});

test('an element is named by data-emlog-name or a short selector, also in shadow DOM', async ({
  open,
  page,
  trail,
}) => {
  await open(`
    <button id="a" data-emlog-name="Approve"><i>1</i></button>
    <section id="panel"><p><a class="more big"><i>2</i></a></p></section>
    <x-card id="card"><template shadowrootmode="open"><button><i>3</i></button></template></x-card>
    <x-card data-emlog-name="Card"><template shadowrootmode="open"><i>4</i></template></x-card>
    <i onclick="event.stopPropagation()">5</i>
    <button aria-label="Close"><i>6</i></button>
    <script>instrument(log, { nameElement: (element) => element.ariaLabel })</script>`);
  for (const label of '123456') await page.getByText(label, { exact: true }).click();

  expect((await trail()).map(({ context }) => context.element)).toEqual([
    'Approve',
    'section#panel a.more',
    'x-card#card button',
    'Card',
    'i',
    'Close',
  ]);
});

test('the trail is held until an error, which names its interaction', async ({ open, page, records }) => {
  await open(`
    <button id="go" onclick="history.pushState(0, '', '/loans'); history.replaceState(0, '', '?q=a')">Go</button>
    <a href="#notes">Notes</a>
    <button id="fail" onclick="throw new Error('boom')">Fail</button>`);
  await page.click('#go');
  await page.click('a');
  await page.waitForURL(/#notes/);
  expect(await records()).toEqual([]);

  await page.click('#fail');
  const found = await records(6);
  expect(found).toMatchObject([
    { code: 'puibrw010' },
    { puibrw011: { from: '/', to: '/loans' } },
    { code: 'puibrw010' },
    { puibrw011: { from: '/loans', to: '/loans#notes' } },
    { code: 'puibrw010' },
    { correlationId: found[4].correlationId, context: { interaction: 'click', element: 'button#fail' } },
  ]);

  await page.click('#fail');
  expect(codesOf((await records(8)).slice(6))).toEqual(['puibrw010', 'puibrw001']);
});

test('a bound logger stays with its interaction when another begins', async ({ open, page, records }) => {
  await open(`
    <button id="first" onclick="window.bound = bindInteraction(log)">1</button>
    <button id="second" onclick="bound.error('bound'); log.error('unbound')">2</button>`);
  await page.click('#first');
  await page.click('#second');

  const [first, second, bound, unbound] = await records(4);
  expect(bound).toMatchObject({ correlationId: first.correlationId, context: { element: 'button#first' } });
  expect(unbound).toMatchObject({
    correlationId: second.correlationId,
    context: { element: 'button#second' },
  });
});

const SERVER_ID = '4bf92f3577b34da6a3ce929d0e0e4736';

for (const [source, html, headers] of [
  ['a meta tag', `<meta name="emlog-correlation-id" content="${SERVER_ID}">`, {}],
  ['Server-Timing', '', { 'server-timing': `db;dur=3, emlog;desc=${SERVER_ID}` }],
]) {
  test(`the page has the server's id from ${source} until the first click`, async ({
    open,
    page,
    records,
  }) => {
    await open(`${html}<button onclick="log.info('clicked')">Go</button><script>log.info('early')</script>`, {
      options: false,
      headers,
    });
    await page.evaluate('void instrument(log)');
    await page.click('button');
    const [early, clicked] = await records(2);
    expect(early.correlationId).toBe(SERVER_ID);
    expect(clicked.correlationId).not.toBe(SERVER_ID);
  });
}

test('a malformed id from the server is not adopted', async ({ open, records }) => {
  await open(`<meta name="emlog-correlation-id" content='"},x'><script>log.info('early')</script>`, {
    options: false,
  });
  expect(await records()).toMatchObject([{ correlationId: expect.stringMatching(/^[\da-f]{32}$/) }]);
});
