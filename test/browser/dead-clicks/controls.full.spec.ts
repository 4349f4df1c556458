// A false report is the fault to fear, so this clicks many controls that work.
import { expect, test } from '../../support/instrumented-page.js';

const TIMEOUT_MS = 120;

const button = (code, rest = '') => `<button id="it" onclick="${code}">Go</button>${rest}`;
const SHADOW = '<div id="host"><template shadowrootmode="open"><p>Old</p><input></template></div>';

const WORKING = {
  text: button(`this.textContent = 'Done'`),
  attribute: button(`document.documentElement.className = 'dark'`),
  title: button(`document.title = 'Done'`),
  later: button(`setTimeout(() => this.after('Done'), 20)`),
  'on press': `<button id="it" onpointerdown="this.after('Menu')">Go</button>`,
  'shadow root': button(`host.shadowRoot.firstChild.textContent = 'New'`, SHADOW),
  'shadow value': button(`host.shadowRoot.lastChild.value = 'New'`, SHADOW),
  'new shadow root': button(`host.attachShadow({ mode: 'closed' })`, '<div id="host"></div>'),
  frame: button(`frames[0].document.body.append('Done')`, '<iframe></iframe>'),
  value: button(`field.value = ''`, '<input id="field" value="old">'),
  checked: button('box.checked = true', '<input id="box" type="checkbox">'),
  option: button('list.selectedIndex = 1', '<select id="list"><option>1<option>2</select>'),
  focus: button('field.focus()', '<input id="field">'),
  selection: button('getSelection().selectAllChildren(code)', '<p id="code">1234</p>'),
  scroll: button(
    'pane.scrollTop = 50',
    '<div id="pane" style="height: 20px; overflow: auto"><p>1<p>2<p>3</div>',
  ),
  'menu by CSS': `<style>p { display: none } #it:focus + p { display: block }</style>
    <nav><button id="it" tabindex="0">Go</button><p>Menu</p></nav>`,
  fetch: button(`fetch('/hang')`),
  'saved fetch': button(`saved('/status/204')`),
  xhr: button(`const xhr = new XMLHttpRequest(); xhr.open('GET', '/hang'); xhr.send()`),
  beacon: button(`navigator.sendBeacon('/status/204')`),
  route: button(`history.pushState(null, '', location.href)`),
  'slow navigation': button(`location.href = '/status/204'`),
  anchor: '<a id="it" href="#it">Go</a>',
  'link with no content': '<a id="it" href="/status/204">Go</a>',
  'form into a frame':
    '<form action="/status/204" target="sink"><button id="it">Go</button></form><iframe name="sink"></iframe>',
  'invalid form': '<form><input required><button id="it">Go</button></form>',
  reset: '<form><input id="it" type="reset"></form>',
  popover: '<button id="it" popovertarget="tip">Go</button><p id="tip" popover>Tip</p>',
  dialog: button('box.showModal()', '<dialog id="box"></dialog>'),
  clipboard: button(`navigator.clipboard.writeText('1').catch(() => {})`),
  'old clipboard': button(`document.execCommand('copy')`),
  canvas: button(`board.getContext('2d').fillRect(0, 0, 5, 5)`, '<canvas id="board"></canvas>'),
  animation: button('this.animate({ opacity: 0 }, 10)'),
  sound: button('new Audio().play().catch(() => {})'),
  storage: button(`localStorage.setItem('draft', '1')`),
  'storage by assignment': button(`localStorage.draft = Math.random()`),
  cookie: button(`document.cookie = 'seen=' + Math.random()`),
  error: button(`reportError(new Error('has a record of its own'))`),
  checkbox: '<input id="it" type="checkbox">',
  'chosen radio': '<input id="it" type="radio" checked>',
  field: '<input id="it">',
  label: '<label id="it">Name</label>',
  summary: '<details><summary id="it">More</summary></details>',
  'selected tab': '<button id="it" role="tab" aria-selected="true">Go</button>',
  'current page': '<a id="it" href="#" onclick="return false" aria-current="page">Go</a>',
  'plain text': '<p id="it">Text</p>',
  'plain anchor': '<a id="it">Text</a>',
};

/** WebKit's driver cannot get past what these open. */
const OPENING = {
  'new tab': '<a id="it" href="/status/200" target="_blank">Go</a>',
  'window.open': button(`window.open('/status/200')`),
  download: '<a id="it" href="data:,text" download>Go</a>',
  'download by script': button(
    `Object.assign(document.createElement('a'), { href: 'data:,1', download: 'a' }).click()`,
  ),
  alert: button(`alert('Done')`),
};

const DEAD = {
  'no handler': '<button id="it">Go</button>',
  'empty link': '<a id="it" href="#" onclick="return false">Go</a>',
  'script link': '<a id="it" href="javascript:void 0">Go</a>',
  'prevented link': '<a id="it" href="/loans" onclick="return false">Go</a>',
  'prevented form': '<form onsubmit="return false"><button id="it">Go</button></form>',
  role: '<div id="it" role="button" tabindex="0" onclick="event.stopPropagation()">Go</div>',
  'only logs': button(`log.info('clicked')`),
  'in a shadow root': '<span id="it"><template shadowrootmode="open"><button>Go</button></template></span>',
};

/** Clicks each control in turn, alone in the page, and gives the names of those that are reported. */
async function reportedAmong(controls, { open, page }) {
  await open(`<body><script>
    const saved = fetch.bind(window);
    watchDeadClicks(log, { timeoutMs: ${TIMEOUT_MS} });
  </script>`);
  const reported = [];
  for (const [name, html] of Object.entries(controls)) {
    await page.evaluate((markup) => document.body.setHTMLUnsafe(markup), html);
    await page.click('#it', { force: true, noWaitAfter: true });
    // The page's timers and frames run in order, so by the end of these the verdict is in.
    const lines = await page.evaluate(
      (ms) =>
        new Promise((resolve) =>
          setTimeout(() => requestAnimationFrame(() => resolve(globalThis.lines.splice(0))), ms),
        ),
      TIMEOUT_MS + 10,
    );
    if (lines.some((line) => JSON.parse(line).code === 'puibrw013')) reported.push(name);
  }
  return reported;
}

test('no control that works is reported', async ({ open, page, browserName }) => {
  const controls = browserName === 'webkit' ? WORKING : { ...WORKING, ...OPENING };
  expect(await reportedAmong(controls, { open, page })).toEqual([]);
});

test('each control that does nothing is reported', async ({ open, page }) => {
  expect(await reportedAmong(DEAD, { open, page })).toEqual(Object.keys(DEAD));
});
