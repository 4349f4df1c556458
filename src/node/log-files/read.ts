// The one reader behind `import`, `validate` and `pretty`: bytes → text → entries.
import { createContainerSplitter, isContainerLog } from './container-logs.js';
import type { Entry } from './entry.js';
import { createSplitter, type Splitter } from './splitter.js';
import { DamagedFile, readText, type TextOptions } from './text.js';

interface ReadOptions extends TextOptions {
  /** Gives out text that is no record without waiting for the end of its line. */
  isLive?: boolean;
}

/** Everything in a log file, in order and in constant memory. Each batch is what has just arrived. */
export async function* readLogFile(path: string, options: ReadOptions = {}): AsyncGenerator<Entry[]> {
  let splitter: Splitter | undefined;
  let lastLine = 1;
  try {
    for await (const text of readText(path, options)) {
      if (!text) continue;
      splitter ??= isContainerLog(text) ? createContainerSplitter() : createSplitter(options.isLive);
      const entries = splitter.push(text);
      lastLine = entries.at(-1)?.line ?? lastLine;
      yield entries;
    }
    if (splitter) yield splitter.end();
  } catch (thrown) {
    if (!(thrown instanceof DamagedFile)) throw thrown;
    const entries = splitter?.end() ?? [];
    const line = entries.at(-1)?.line ?? lastLine;
    yield [...entries, { kind: 'broken', line, text: '', reason: thrown.message }];
  }
}
