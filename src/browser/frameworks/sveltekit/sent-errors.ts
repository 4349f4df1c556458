// When a server `load` or a remote function fails, SvelteKit answers 200, shows the error and calls no hook in the page.
import { ERROR_HEADER } from '../../../shared/wire/error-header.js';
import { patch, type Undo } from '../../instrument/hooks.js';
import type { PageAdapter } from '../page-adapter.js';

/** A remote function's answer is one node, and a navigation's has one for each `load`. */
interface DataNode {
  error?: { status?: number; message?: string };
  /** SvelteKit 2 has the status here. */
  status?: number;
  nodes?: (DataNode | null)[];
}

const DATA_URL = /^[^?]*(?:__data\.json\?|\/_app\/remote\/)/;

/** Reports the error in the data that SvelteKit fetches. Only an answer that the server has marked is read. */
export function watchSentErrors(reportError: PageAdapter['reportError']): Undo {
  async function inspect(answer: Promise<Response>, url: string): Promise<void> {
    const response = await answer;
    if (!response.ok || !response.headers.has(ERROR_HEADER)) return;
    const [firstLine] = (await response.clone().text()).split('\n', 1);
    const data = JSON.parse(firstLine!) as DataNode;
    const failed = (data.nodes ?? [data]).find((node) => node?.error);
    if (failed) reportError(failed.error, { status: failed.error?.status ?? failed.status, url });
  }

  return patch(globalThis, 'fetch', (proceed: (args: unknown[]) => Promise<Response>, args: unknown[]) => {
    const answer = proceed(args);
    const [url] = args;
    // SvelteKit deals with a request that fails, or a body that cannot be read.
    if (typeof url === 'string' && DATA_URL.test(url)) inspect(answer, url.split('?', 1)[0]!).catch(() => {});
    return answer;
  });
}
