// Summaries of objects that only servers meet. A page's logger does not import this file.
import type { Fields } from '../record/record.js';
import { summarizeHttp, type Summary } from './summaries.js';

/** A request or a response of `node:http`, or of a framework that is built on it. */
function summarizeNodeHttp(message: Fields): Fields | undefined {
  if (!message.headers && !message.getHeaders) return undefined;
  return summarizeHttp({
    method: message.method,
    status: message.status ?? message.statusCode,
    url: message.originalUrl ?? message.url ?? message.path,
    headers: message.headers ?? (message.getHeaders as () => Fields)(),
  });
}

/** What Node, edge runtimes and `emlog/errors` add to the summaries that every runtime has. */
export const SERVER_SUMMARIES: readonly Summary[] = [summarizeNodeHttp];
