import { expect, test } from 'vitest';
import { createSiteAdapter } from '../../../../src/shared/frameworks/site/site-adapter.js';
import { capture } from '../../../support/capture.js';

const OURS = /<meta name="emlog-correlation-id" content="\w{32}">(?:<script.*?<\/script>)?/;

/** Serves a body that comes in these chunks. */
function serve(chunks, { headers, options, headPlace, collector } = {}) {
  const { log } = capture({ collector });
  const adapter = createSiteAdapter(log, options, { headPlace });
  const init = { headers: { 'content-type': 'text/html', ...headers } };
  return adapter.serve(
    new Request('http://app.test/'),
    () => new Response(ReadableStream.from(chunks), init),
  );
}

const bytesOf = (text) => new TextEncoder().encode(text);
const textOf = async (html, setUp) => (await serve([bytesOf(html)], setUp)).text();

// Our part goes where the arrow is.
test.each([
  ['start', '<!doctype html><html><head>→<title>Prêt</title></head><body><head></body>'],
  ['start', '<!-- <head> é --><HTML lang="é" data-x=\'<head>\'>\n<HEAD id=">">→</HEAD>'],
  ['end', '<html><head><meta content="</head>"><title></head></title>→</head><body></head>'],
  ['end', '<head><script>"</head>"</script><noscript><img></noscript><!-- </head> -->→</head>'],
  ['start', '<!doctype html><header>A page with no head</header><head>'],
  ['end', '<li>A fragment</li></head>'],
  ['start', '<!-- never closed <head>'],
])('the %s of the head is found in %s, however it is split', async (headPlace, marked) => {
  const bytes = bytesOf(marked.replace('→', ''));
  for (const chunks of [[bytes], [...bytes].map((byte) => Uint8Array.of(byte))]) {
    const response = await serve(chunks, { headPlace });
    expect((await response.text()).replace(OURS, '→')).toBe(marked);
  }
});

test.each(['<html><head>', '<!doctype html><p>'])(
  '%s is sent before the rest has rendered',
  async (start) => {
    async function* render() {
      yield bytesOf(start);
      await new Promise(() => {});
    }
    const { value } = await (await serve(render())).body.getReader().read();
    expect(new TextDecoder().decode(value)).toContain(start);
  },
);

test.each([
  { 'content-type': 'text/plain' },
  { 'content-encoding': 'br' },
  { 'content-disposition': 'attachment' },
])('a body with %o is left as it is', async (headers) =>
  expect(await textOf('<head>', { headers })).toBe('<head>'),
);

test('a page loses the headers that described its old body', async () => {
  const { headers } = await serve([bytesOf('<head>')], { headers: { 'content-length': '6', etag: '"1"' } });
  expect([headers.has('content-length'), headers.has('etag')]).toEqual([false, false]);
});

test.each([
  ["img-src 'self'", '<script>'],
  ["script-src 'self' 'unsafe-inline'", '<script>'],
  ["default-src 'none'; script-src 'nonce-a+B/1='", '<script nonce="a+B/1=">'],
  ["default-src 'self'; style-src 'nonce-abc'", undefined],
  ["script-src 'unsafe-inline' 'sha256-abc'", undefined],
  ["script-src 'unsafe-inline'; script-src-elem 'self'", undefined],
])('under the policy %s, the script is %s', async (policy, tag) => {
  const page = await textOf('<head>', { headers: { 'content-security-policy': policy } });
  expect(page).toMatch(OURS);
  expect(page.match(/<script[^>]*>/)?.[0]).toBe(tag);
});

test('earlyErrors: false leaves the script out', async () => {
  expect(await textOf('<head>', { options: { earlyErrors: false } })).toMatch(/^<head><meta [^>]*>$/);
  expect(() => serve([], { options: { earlyErrors: 'no' } })).toThrow('earlyErrors must be true or false');
});

test("a page names the logger's collector only if its URL is a path", async () => {
  expect(await textOf('<head>', { collector: '/logs/v1/emlog' })).toContain('/logs/v1/emlog');
  const internal = { url: 'http://127.0.0.1:9/v1/emlog', key: 'server-key' };
  expect(await textOf('<head>', { collector: internal, options: { quiet: ['/'] } })).not.toMatch(
    /127\.0|server-key/,
  );
});
