// Summaries of objects that only servers meet.
import { merge } from '../../guards/safe-access.js';
import type { Fields } from '../../record/record.js';
import { summarizeHttp } from '../http.js';

/** What tells a real message from an object that merely has headers: its connection, or the message that it wraps. */
const CONNECTION_KEYS = ['socket', 'raw', 'req', 'node', 'getHeaders', 'hostname'];

/** A request or a response of `node:http`, or of a framework or a client that is built on it. */
export function summarizeNodeHttp(message: Fields): Fields | undefined {
  if (!message.headers && !message.getHeaders) return undefined;
  // undici's responses have a stream, and nothing else, to show for their connection.
  if (!CONNECTION_KEYS.some((key) => key in message) && !(message.body as Fields)?.pipe) return undefined;
  return summarizeHttp({
    method: message.method,
    status: message.status ?? message.statusCode,
    url: message.originalUrl ?? message.url ?? message.path,
    headers: message.headers ?? (message.getHeaders as () => Fields)(),
  });
}

/** An issue that a validator of classes reports, without its `target`, which is all of its input. */
export const summarizeIssue = (issue: Fields): Fields | undefined =>
  issue.target && issue.property && (issue.constraints || issue.children)
    ? merge(issue, { target: undefined })
    : undefined;
