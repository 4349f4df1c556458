// A page that starts one SDK, and a collector on the same origin, so that no SDK pays for a preflight.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';

/** Long enough for every SDK to have finished starting, which some do in the background. */
export const START_MS = 500;

/** Runs in the page. */
function startPage() {
  const { info, flush } = globalThis.sdk.start(`${location.origin}/ingest`);
  let logged = 0;
  globalThis.flush = flush;
  const makeData = {
    flat: (at) => ({ loanId: `L-${at}`, amount: at * 7, isDraft: at % 2 === 0 }),
    text: (at) => ({
      url: `https://shop.example/loans/search?q=fixed+rate&page=${at}&sort=price`,
      email: `rené.${at}@mail.example`,
      note: `The borrower said "call me after ${at % 12} o'clock", twice`,
    }),
  };
  globalThis.logMany = (count, kind = 'flat') => {
    for (const end = logged + count; logged < end; logged++) {
      info(`Loan saved #${logged}#`, makeData[kind](logged));
    }
  };
}

/** Each site is a new origin, with empty storage. */
export async function startSite(script) {
  const emptyPage = '<!doctype html><link rel="icon" href="data:,">';
  const files = {
    '/': `${emptyPage}<script src="/sdk.js"></script>`,
    '/empty': emptyPage,
    '/sdk.js': `${script};(${startPage})()`,
  };
  const received = new Set();

  const server = createServer(async (request, response) => {
    if (request.method === 'GET') {
      const isScript = request.url === '/sdk.js';
      response.setHeader('content-type', `text/${isScript ? 'javascript' : 'html'}; charset=utf-8`);
      return response.end(files[request.url]);
    }
    const body = await text(request).catch(() => '');
    const status = await site.answer(body);
    if (!status || response.destroyed) return response.destroy();
    if (status < 300) for (const [, number] of body.matchAll(/Loan saved #(\d+)#/g)) received.add(number);
    response.writeHead(status, { 'content-type': 'application/json' }).end('{}');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const url = `http://127.0.0.1:${server.address().port}/`;
  const site = {
    url,
    /** A page that has not loaded `/sdk.js`. */
    emptyPageUrl: `${url}empty`,
    /** The status for a request, or none to hang up. A request whose sender has gone by then never arrived. */
    answer: () => 202,
    /** How many distinct records have arrived, once all have or the time is up. */
    async delivered(expected, withinMs) {
      const deadline = performance.now() + withinMs;
      while (received.size < expected && performance.now() < deadline) await sleep(20);
      return received.size;
    },
    stop() {
      server.close();
      server.closeAllConnections();
    },
  };
  return site;
}
