import { bundleAsGlobals, codesOf, expect, test as base } from '../../support/instrumented-page.js';

const ROOT = `<div id="root"><p>From the server</p></div>
  <script>
    let thrown = new Error('boom');
    function Broken() {
      if (thrown) throw thrown;
      return 'Mended';
    }
    const handlers = rootErrorHandlers(log);
  </script>`;

for (const mode of ['production', 'development']) {
  const globals = new URL('../../support/react-globals.js', import.meta.url);
  const test = base.extend({
    // eslint-disable-next-line no-empty-pattern
    script: [async ({}, use) => use(await bundleAsGlobals(globals, mode)), { scope: 'worker' }],
  });

  test.describe(`React in ${mode}`, () => {
    // One bundle serves them all.
    test.describe.configure({ mode: 'default' });

    test('a boundary logs once, with its own logger and the component stack, and can reset', async ({
      open,
      page,
      records,
    }) => {
      for (const rootOptions of ['handlers', '{}']) {
        await open(ROOT, { options: { console: true } });
        await page.evaluate(`
          const fallback = ({ error, correlationId, reset }) =>
            h('button', { onClick: () => reset((thrown = undefined)) }, error.message + ' ' + correlationId);
          const boundary = h(ErrorBoundary, { log: log.child({ logger: 'panel' }), fallback }, h(Broken));
          createRoot(root, ${rootOptions}).render(h(StrictMode, null, boundary))`);

        const [{ correlationId }] = await records(1);
        await page.getByRole('button', { name: `boom ${correlationId}` }).click();
        await expect(page.locator('#root')).toHaveText('Mended');
        expect(await records()).toMatchObject([
          {
            logger: 'panel',
            exception: { message: 'boom' },
            puibrw020: { caught: true, componentStack: expect.stringMatching(/^at Broken/) },
          },
        ]);
      }
    });

    test("the root handlers log an uncaught error, and one caught by another's boundary", async ({
      open,
      page,
      records,
    }) => {
      await open(ROOT, { options: { console: true } });
      await page.evaluate(`createRoot(root, handlers).render(h(Broken))`);
      await records(1);
      await page.evaluate(`
        class Theirs extends Component {
          static getDerivedStateFromError = () => ({ failed: true });
          state = {};
          render = () => (this.state.failed ? null : this.props.children);
        }
        thrown = 'a string';
        createRoot(document.createElement('div'), handlers).render(h(Theirs, null, h(Broken)))`);

      expect(await records(2)).toMatchObject([
        { exception: { message: 'boom' }, puibrw020: { caught: false } },
        { exception: { message: 'a string' }, puibrw020: { caught: true } },
      ]);
    });

    test('an error that the app has logged is not logged by React again', async ({ open, page, records }) => {
      await open(ROOT, { options: false });
      await page.evaluate(`
        log.error('mine', thrown);
        createRoot(root, handlers).render(h(ErrorBoundary, { log, fallback: 'Sorry' }, h(Broken)))`);
      await expect(page.locator('#root')).toHaveText('Sorry');
      expect(codesOf(await records())).toEqual(['puilog001']);
    });

    test('a hydration mismatch and a render that recovers have codes of their own', async ({
      open,
      page,
      records,
    }) => {
      await open(ROOT);
      await page.evaluate(`void hydrateRoot(root, h('p', null, 'From the client'), handlers)`);
      await records(1);
      await page.evaluate(`
        let renders = 0;
        const Flaky = () => (renders++ ? 'Fine' : Broken());
        createRoot(document.createElement('div'), handlers).render(h(Flaky))`);

      expect(await records(2)).toMatchObject([
        { severity: 'error', puibrw021: { componentStack: expect.stringContaining('at p') } },
        { severity: 'warn', code: 'puibrw022', exception: { cause: { message: 'boom' } } },
      ]);
    });
  });
}
