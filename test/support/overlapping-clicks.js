// Runs in a page. Starts many clicks whose waits overlap, and notes the id that each one had at its start.

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

const xhrEvent = (handler) => (ms) =>
  new Promise((resolve) => {
    const xhr = new XMLHttpRequest();
    xhr[handler] = () => xhr.readyState === xhr.DONE && resolve();
    xhr.open('GET', slowUrl(ms));
    xhr.send();
  });

/** A browser makes requests for one URL wait for each other. */
export const slowUrl = (ms) => `/slow/${ms}?${Math.random()}`;

/** Each takes about `ms`. */
export const WAITS = {
  none: async () => {},
  timeout: sleep,
  interval: (ms) =>
    new Promise((resolve) => {
      const interval = setInterval(() => resolve(clearInterval(interval)), ms);
    }),
  frame: () => new Promise(requestAnimationFrame),
  idle: (timeout) =>
    new Promise(
      (resolve) => globalThis.requestIdleCallback?.(resolve, { timeout: timeout + 1 }) ?? resolve(),
    ),
  fetch: (ms) => fetch(slowUrl(ms)),
  failedFetch: () =>
    fetch('/status/404')
      .then(({ body }) => new Response(body).json())
      .catch(() => {}),
  json: async (ms) => (await fetch(slowUrl(ms))).json(),
  blob: async (ms) => (await (await fetch(slowUrl(ms))).blob()).text(),
  async reader(ms) {
    const reader = (await fetch(slowUrl(ms))).body.pipeThrough(new TextDecoderStream()).getReader();
    while (!(await reader.read()).done);
  },
  async iterator(ms) {
    const { body } = await fetch(slowUrl(ms));
    for await (const chunk of body.values ? body : []) void chunk;
  },
  xhrLoad: xhrEvent('onload'),
  xhrState: xhrEvent('onreadystatechange'),
  file: () =>
    new Promise((onload) => Object.assign(new FileReader(), { onload }).readAsText(new Blob(['text']))),
  digest: () => crypto.subtle.digest('SHA-256', new Uint8Array(8)),
  async database() {
    const opening = indexedDB.open('tokens');
    opening.onupgradeneeded = () => opening.result.createObjectStore('tokens');
    await new Promise((resolve) => (opening.onsuccess = resolve));
    const reading = opening.result.transaction('tokens').objectStore('tokens').get('token');
    await new Promise((resolve) => (reading.onsuccess = resolve));
  },
  all: (ms) => Promise.all([sleep(ms), fetch(slowUrl(ms))]),
};

/** Each leaves a record whose message, or whose exception's, is the name. */
const ENDINGS = {
  log: (name) => globalThis.log.info(name),
  reject(name) {
    throw new Error(name);
  },
  throw: (name) =>
    queueMicrotask(() => {
      throw new Error(name);
    }),
  async request(name) {
    const { headers } = await (await fetch(`/echo?${name}`)).json();
    globalThis.log.child({ correlationId: headers['x-correlation-id'] }).info(name);
  },
};

function clickNewButton(name, onclick) {
  const button = Object.assign(document.createElement('button'), { onclick });
  button.dataset.emlogName = name;
  button.addEventListener('click', () => globalThis.log.info('pressed'));
  document.body.append(button);
  button.dispatchEvent(new PointerEvent('pointerdown'));
  button.click();
}

/** Clicks at the start of a task, as a user does. After an `await`, WebKit may be amid other work's microtasks. */
export const press = (name, onclick) =>
  new Promise((resolve) => setTimeout(() => resolve(clickNewButton(name, onclick))));

/** Presses `count` buttons, each of which makes up to three random waits and then ends in a random way. */
export async function pressAtRandom(seed, count, waits = WAITS) {
  let state = seed;
  function below(limit) {
    state = (state * 48_271) % 2_147_483_647;
    return state % limit;
  }
  const keyOf = (object) => Object.keys(object)[below(Object.keys(object).length)];

  for (let index = 0; index < count; index++) {
    const steps = Array.from({ length: 1 + below(3) }, () => [keyOf(waits), below(3) * 10]);
    const ending = keyOf(ENDINGS);
    const name = [index, ...steps.map(([wait]) => wait), ending].join('-');
    await press(name, async () => {
      for (const [wait, ms] of steps) await waits[wait](ms);
      await ENDINGS[ending](name);
    });
  }
}
