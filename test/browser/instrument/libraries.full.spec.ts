import { misfiled, outcomesIn } from '../../support/attribution.js';
import { expect, test as base } from '../../support/instrumented-page.js';
import { scriptWithLibraries } from '../../support/page-libraries.js';

const test = base.extend({
  script: scriptWithLibraries('library-globals.js'),

  /** Waits for this many outcomes, and checks that each is under its own click. */
  expectFiled: ({ records }, use) =>
    use(async (count) => {
      await expect.poll(async () => outcomesIn(await records()).length).toBe(count);
      expect(misfiled(await records())).toEqual([]);
    }),
});

test('axios and TanStack Query keep their click when 80 overlap', async ({ open, page, expectFiled }) => {
  await open('<body>');
  await page.evaluate(() => {
    const client = new QueryClient();
    const query = (options) => client.fetchQuery({ queryKey: [Math.random()], ...options });
    return pressAtRandom(7, 80, {
      axios: (ms) => axios.get(slowUrl(ms)),
      axiosByFetch: (ms) => axios.get(slowUrl(ms), { adapter: 'fetch' }),
      axiosRefused: () => axios.get('/status/404').catch(() => {}),
      query: (ms) => query({ queryFn: () => axios.get(slowUrl(ms)) }),
      retry: (retryDelay) =>
        query({ queryFn: () => axios.get('/status/404'), retry: 1, retryDelay }).catch(() => {}),
    });
  });
  await expectFiled(80);
});

/** Each is a component that starts a request when `start` is called, and fails once it has the answer. */
const COMPONENTS = {
  "React's render": ({ name, load, onReady }) => {
    const [data, setData] = React.useState();
    onReady(() => load().then(setData));
    if (data) throw new Error(name);
  },
  "React's effect after a long transition": ({ name, load, onReady }) => {
    const [data, setData] = React.useState();
    onReady(() => load().then((answer) => React.startTransition(() => setData(answer))));
    React.useEffect(() => void (data && log.error(name)), [data]);
    function Slow() {
      for (const until = performance.now() + 6; data && performance.now() < until;);
    }
    return [1, 2, 3].map((key) => React.createElement(Slow, { key }));
  },
  "TanStack's useQuery": ({ name, load, onReady }) => {
    const [enabled, setEnabled] = React.useState(false);
    onReady(() => setEnabled(true));
    if (useQuery({ queryKey: [name], queryFn: load, enabled }).data) throw new Error(name);
  },
  "TanStack's useMutation": ({ name, load, onReady }) => {
    const { mutate, data } = useMutation({ mutationFn: load });
    onReady(mutate);
    if (data) throw new Error(name);
  },
};

const LOAD = `<body><script>const load = async () => (await fetch('/held')).json()</script>`;

/** Makes `/held` wait, and gives the function that answers it. */
function hold(site) {
  const held = new Promise((resolve) => site.files.set('/held', (_request, response) => resolve(response)));
  return async () => (await held).end('[1]');
}

for (const [title, component] of Object.entries(COMPONENTS)) {
  test(`${title} belongs to the click whose answer it shows`, async ({ open, page, site, expectFiled }) => {
    const answer = hold(site);
    await open(`${LOAD}<script>const Component = ${component}</script>`);
    await page.evaluate(async () => {
      const { createElement: h } = React;
      let start;
      const element = h(Component, { name: 'A', load, onReady: (latest) => (start = latest) });
      const app = h(QueryClientProvider, { client: new QueryClient() }, h(ErrorBoundary, { log }, element));
      createRoot(document.createElement('div')).render(app);
      while (!start) await WAITS.timeout(10);
      await press('A', () => start());
      await press('B');
    });
    await answer();
    await expectFiled(1);
  });
}

test("Vue's render belongs to the click whose answer it shows", async ({ open, page, site, expectFiled }) => {
  const answer = hold(site);
  await open(LOAD);
  await page.evaluate(async () => {
    const data = Vue.ref();
    const app = Vue.createApp(() => {
      if (data.value) throw new Error('A');
    });
    app.config.errorHandler = (error) => log.error(error);
    app.mount(document.createElement('div'));
    await press('A', async () => (data.value = await load()));
    await press('B');
  });
  await answer();
  await expectFiled(1);
});

for (const order of ['before', 'after']) {
  test(`fake timers that are installed ${order} instrument run as usual`, async ({ open, page }) => {
    await open('<body>', { options: false });
    const seen = await page.evaluate((when) => {
      if (when === 'after') instrument(log);
      const clock = installFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] });
      if (when === 'before') instrument(log);
      const calls = [];
      setTimeout(() => calls.push('late'), 20);
      setTimeout((word) => calls.push(word), 10, 'early');
      clearTimeout(setTimeout(() => calls.push('cleared')));
      // Testing Library tells fake timers by this property.
      const facts = { pending: clock.countTimers(), isFake: Object.hasOwn(setTimeout, 'clock') };
      clock.runAll();
      clock.uninstall();
      return new Promise((resolve) => setTimeout(() => resolve({ ...facts, calls })));
    }, order);
    expect(seen).toEqual({ pending: 2, isFake: true, calls: ['early', 'late'] });
  });
}
