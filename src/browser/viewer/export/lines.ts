import { queryOf, type Place } from '../address/place.js';
import { noAnswer, request } from '../collector/api.js';

/** An export is put together in the tab's memory. */
export const MOST_RECORDS = 10_000;
export const MOST_MEGABYTES = 50;

export interface Exported {
  /** The newest first, each as it was sent. */
  lines: string[];
  isCutShort: boolean;
}

/** Reads the records of a search, and hangs up at either limit. */
export async function readLines(search: Place, signal: AbortSignal): Promise<Exported> {
  const response = await request(`export${queryOf({ ...search, order: 'desc' })}`, { signal });
  const reader = response.body!.getReader();
  const decoder = new TextDecoder();
  const lines: string[] = [];
  let unfinished = '';
  let bytes = 0;
  while (lines.length <= MOST_RECORDS && bytes <= MOST_MEGABYTES * 1e6) {
    const { value } = await reader.read().catch(noAnswer);
    if (!value) return { lines, isCutShort: false };
    bytes += value.length;
    const parts = (unfinished + decoder.decode(value, { stream: true })).split('\n');
    unfinished = parts.pop()!;
    for (const line of parts) lines.push(line);
  }
  await reader.cancel();
  return { lines: lines.slice(0, MOST_RECORDS), isCutShort: true };
}
