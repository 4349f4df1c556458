import { expect, test } from '../../support/instrumented-page.js';

const WITHOUT_INSTRUMENT = { options: false };

test("an iframe's error, Map and object are known for what they are", async ({ open, page, records }) => {
  await open('<iframe></iframe>', WITHOUT_INSTRUMENT);
  await page.evaluate(`{
    const frame = frames[0];
    const error = frame.eval('new TypeError("inner", { cause: new DOMException("stop", "AbortError") })');
    log.error('failed', frame.eval('({ sizes: new Map([["a", 1]]), frame: window })'), error);
  }`);
  expect(await records(1)).toMatchObject([
    {
      puilog001: { sizes: { a: 1 }, frame: '[Window]' },
      exception: { name: 'TypeError', message: 'inner', cause: { name: 'AbortError', code: 20 } },
    },
  ]);
});

test('a window of another origin does not cost the record', async ({ open, page, records, thirdParty }) => {
  await open(`<iframe src="${thirdParty.origin}/status/200"></iframe>`, WITHOUT_INSTRUMENT);
  await page.evaluate(`log.warn('framed', { frame: frames[0], after: 1 }, frames[0])`);
  expect((await records(1))[0].puilog001).toMatchObject({ frame: expect.any(String), after: 1 });
});

test('a DOM event and a node are summarised, without what was typed', async ({ open, page, records }) => {
  await open(
    '<form id="loan"><input id="pin" name="id"><button id="go">Approve Ann</button></form>',
    WITHOUT_INSTRUMENT,
  );
  await page.evaluate(`go.onclick = (event) => {
    event.preventDefault();
    log.info('clicked', { event, field: pin, form: go.form, all: document.querySelectorAll('button') });
  }; 0`);
  await page.fill('#pin', 'typed-secret');
  await page.click('#go');
  expect((await records(1))[0].puilog001).toEqual({
    event: { type: 'click', target: '<button#go>' },
    field: '<input#pin>',
    form: '<form#loan>',
    all: { 0: '<button#go>' },
  });
});

test('a thrown ErrorEvent and a SuppressedError keep the errors inside', async ({ open, page, records }) => {
  await open('', WITHOUT_INSTRUMENT);
  await page.evaluate(`{
    log.error('failed', new ErrorEvent('error', { message: 'Uncaught', error: new RangeError('far') }));
    log.error(new SuppressedError(new Error('on dispose'), new Error('at first'), 'both'));
  }`);
  expect((await records(2)).map((record) => record.exception)).toMatchObject([
    { thrown: 'ErrorEvent', message: expect.stringContaining('Uncaught'), cause: { name: 'RangeError' } },
    { name: 'SuppressedError', error: { message: 'on dispose' }, suppressed: { message: 'at first' } },
  ]);
});

test('the localStorage switch sets the level, and shows records in the console', async ({ open, page }) => {
  await open('', WITHOUT_INSTRUMENT);
  const printed = page.waitForEvent('console');
  await page.evaluate(`{
    localStorage.EMLOG_LEVEL = 'shop.cart=debug';
    const shop = createLogger({ team: 't', appName: 'shop', appVersion: '1', collector: '/status/200' });
    shop.debug('unseen');
    shop.child({ logger: 'shop.cart' }).debug('seen %c');
  }`);
  expect((await printed).text()).toContain('[shop.cart] seen %c');
});

test('a file, a form and events give their facts, and no content', async ({ open, page, records }) => {
  await open('<form name="login"><input name="note" value="private"></form>', WITHOUT_INSTRUMENT);
  await page.evaluate(`log.info('facts', {
    file: new File(['private'], 'deed.pdf', { lastModified: 5 }),
    form: document.forms[0],
    entered: new FormData(document.forms[0]),
    closed: new CloseEvent('close', { code: 1011, reason: 'restart' }),
    stored: new StorageEvent('storage', { key: 'draft', newValue: 'private' }),
    pressed: new KeyboardEvent('keydown', { key: 'p', code: 'KeyP' }),
  })`);
  expect((await records(1))[0].puilog001).toEqual({
    file: { name: 'deed.pdf', size: 7, lastModified: 5 },
    form: '<form[name=login]>',
    entered: { fields: ['note'] },
    closed: { type: 'close', code: 1011, reason: 'restart', wasClean: false },
    stored: { type: 'storage', key: 'draft' },
    pressed: { type: 'keydown' },
  });
});
