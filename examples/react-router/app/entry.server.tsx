import { serverHooks } from 'emlog/react-router';
import { renderToReadableStream } from 'react-dom/server';
import { ServerRouter, type EntryContext } from 'react-router';
import { collector } from './collector.server';
import { log } from './log';

export const emlog = serverHooks(log, {
  collector,
  build: () => import('virtual:react-router/server-build'),
});
export const { handleError, handleDataRequest } = emlog;
export default emlog.withRequestLog(handleRequest);

async function handleRequest(request: Request, status: number, headers: Headers, context: EntryContext) {
  const body = await renderToReadableStream(<ServerRouter context={context} url={request.url} />, {
    onError: (error) => handleError(error, { request }),
  });
  headers.set('Content-Type', 'text/html');
  return new Response(body, { status, headers });
}
