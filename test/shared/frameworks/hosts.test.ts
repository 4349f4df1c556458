// Each framework hands on a serverless host's execution context in a place of its own.
import { expect, test } from 'vitest';
import { serverHooks as astroHooks } from '../../../src/shared/entries/astro.js';
import { serverHooks as reactRouterHooks } from '../../../src/shared/entries/react-router.js';
import { serverHooks as svelteKitHooks } from '../../../src/shared/entries/sveltekit.js';
import { capture } from '../../support/capture.js';

const url = new URL('http://app.test/');
const answer = async () => new Response('body');

const inSvelteKit = (log, platform) =>
  svelteKitHooks(log).handle({
    event: { request: new Request(url), url, route: {}, platform },
    resolve: answer,
  });
const inAstro = (log, state) =>
  astroHooks(log).serve({ request: new Request(url), locals: {}, ...state }, answer);

const HOSTS = {
  'SvelteKit on Cloudflare': (log, ctx) => inSvelteKit(log, { ctx }),
  'SvelteKit on Netlify': (log, context) => inSvelteKit(log, { context }),
  'Astro on Cloudflare': (log, cfContext) => inAstro(log, { locals: { cfContext } }),
  'Astro on Netlify': (log, context) => inAstro(log, { locals: { netlify: { context } } }),
  "Astro's render options": (log, renderOptions) => inAstro(log, { renderOptions }),
  'React Router, by the option': (log, context) =>
    reactRouterHooks(log, { waitUntil: (work) => context.waitUntil(work) }).middleware(
      { request: new Request(url) },
      answer,
    ),
};

test.each(Object.entries(HOSTS))(
  'the host waits for a flush after the access record: %s',
  async (_, serve) => {
    const events = [];
    const { log } = capture({
      transports: [{ write: () => events.push('write'), flush: () => events.push('flush') }],
    });
    const context = {
      waits: [],
      waitUntil(work) {
        this.waits.push(work);
      },
    };
    await (await serve(log, context)).text();
    await Promise.all(context.waits);
    expect(events).toEqual(['write', 'flush']);
  },
);
