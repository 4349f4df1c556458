// Playwright cannot drive Debian's WebKit. This gives the part of its BrowserContext and Page that the tests
// in every engine use, over WebDriver.
import { expect } from '@playwright/test';
import { EventEmitter } from 'node:events';

/** WebDriver has no event for uncaught errors, so the page collects them, and each script's answer carries them. */
function collectUncaught() {
  globalThis.uncaught = [];
  addEventListener('error', ({ message }) => globalThis.uncaught.push(message));
  addEventListener('unhandledrejection', ({ reason }) => globalThis.uncaught.push(String(reason)));
}

/** WebDriver names the keys that type nothing by private code points. */
const KEY_CODES = { End: '\uE010' };

const callOf = (work, argument) => `(${work})(${JSON.stringify(argument)})`;

const scriptFor = (call) => `
  const answer = (outcome) => arguments[0](JSON.stringify({ ...outcome, uncaught: window.uncaught?.splice(0) }));
  (async () => ${call})().then((value) => answer({ value }), (error) => answer({ failure: String(error) }));`;

/**
 * `command(method, path, body)` speaks to a session. WebDriver cannot run a script before a page's own, so `site`
 * serves the init scripts, to all of its pages. Tests are kept apart by their sites' ports. A tab is hidden, and has
 * slow timers and no frames, so a site that needs those says `opensWindows`.
 */
export function createWebDriverContext({ command, firstHandle }, site) {
  const context = new EventEmitter();
  const pages = new Set();
  let lastTurn = Promise.resolve();
  let currentHandle;

  /** A session has one current window, so the tabs take turns. */
  function inWindow(handle, method, path, body = {}) {
    const turn = lastTurn.then(async () => {
      if (handle !== currentHandle) await command('POST', '/window', { handle });
      currentHandle = handle;
      return command(method, path, method === 'POST' ? body : undefined);
    });
    lastTurn = turn.catch(() => {});
    return turn;
  }

  function createPage(handle) {
    const send = (...request) => inWindow(handle, ...request);
    const act = (type, ...actions) => send('POST', '/actions', { actions: [{ type, id: type, actions }] });
    const page = {
      goto: (url) => send('POST', '/url', { url }),
      reload: () => send('POST', '/refresh'),
      waitForURL: (url) => expect.poll(() => send('GET', '/url')).toMatch(url),
      addInitScript: async (work, argument) => void site.initScripts.push(callOf(work, argument)),
      async evaluate(work, argument) {
        const script = scriptFor(callOf(work, argument));
        const answer = await send('POST', '/execute/async', { script, args: [] });
        const { value, failure, uncaught = [] } = JSON.parse(answer) ?? {};
        for (const message of uncaught) context.emit('weberror', { error: () => new Error(message) });
        if (failure) throw new Error(failure);
        return value;
      },
      async click(selector) {
        const found = await send('POST', '/element', { using: 'css selector', value: selector });
        await send('POST', `/element/${Object.values(found)[0]}/click`);
      },
      focus: (selector) => page.evaluate((wanted) => document.querySelector(wanted).focus(), selector),
      keyboard: {
        press: (key) =>
          act('key', ...['keyDown', 'keyUp'].map((type) => ({ type, value: KEY_CODES[key] ?? key }))),
      },
      mouse: { wheel: (deltaX, deltaY) => act('wheel', { type: 'scroll', x: 50, y: 50, deltaX, deltaY }) },
      async close() {
        pages.delete(page);
        await send('DELETE', '/window');
      },
    };
    pages.add(page);
    return page;
  }

  site.initScripts.push(callOf(collectUncaught));
  return Object.assign(context, {
    async newPage() {
      // The session's first window is never closed, since closing the last one ends the session.
      const { handle } = await inWindow(firstHandle, 'POST', '/window/new', {
        type: site.opensWindows ? 'window' : 'tab',
      });
      return createPage(handle);
    },
    close: () => Promise.all([...pages].map((page) => page.close())),
  });
}
