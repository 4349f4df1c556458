// The files that container runtimes keep. They wrap each line, and break one that is over 16 KiB.
import { attempt } from '../../shared/guards/diagnostics.js';
import { MAX_ENTRY_LENGTH, type Entry } from './entry.js';
import { createSplitter, type Splitter } from './splitter.js';

/** Docker's json-file driver: `{"log":"…\n","stream":"stdout","time":"…"}`. */
const DOCKER_LINE = /^\ufeff?\{\s?"log": ?"/;
/** Kubernetes' CRI format: the time, the stream, and `F` for a line's end or `P` for a part. */
const CRI_PREFIX = /^\ufeff?\d{4}-\S+ (stdout|stderr) ([FP]) /;

export const isContainerLog = (beginning: string): boolean =>
  DOCKER_LINE.test(beginning) || CRI_PREFIX.test(beginning);

/** Unwraps each line, and splits what each of the container's streams wrote. */
export function createContainerSplitter(): Splitter {
  const streams = { stdout: createSplitter(), stderr: createSplitter() };
  let unfinished = '';
  let line = 1;

  function splitLine(wrapped: string): Entry[] {
    const [stream, text] = unwrap(wrapped);
    const entries = streams[stream === 'stderr' ? stream : 'stdout'].push(text).map(onThisLine);
    if (wrapped.endsWith('\n')) line++;
    return entries;
  }

  const onThisLine = (entry: Entry): Entry => ({ ...entry, line });

  return {
    push(text) {
      const lines = (unfinished + text).split(/(?<=\n)/);
      const last = lines.at(-1)!;
      unfinished = last.endsWith('\n') || last.length > MAX_ENTRY_LENGTH ? '' : lines.pop()!;
      return lines.flatMap(splitLine);
    },
    end: () => [
      ...splitLine(unfinished),
      ...[...streams.stdout.end(), ...streams.stderr.end()].map(onThisLine),
    ],
  };
}

function unwrap(line: string): [stream: string | undefined, text: string] {
  const [prefix, stream, tag] = CRI_PREFIX.exec(line) ?? [];
  if (prefix) return [stream, line.slice(prefix.length, tag === 'P' ? line.search(/\r?\n?$/) : undefined)];
  const docker = DOCKER_LINE.test(line) && attempt(() => JSON.parse(line.trim()) as Record<string, string>);
  return docker ? [docker.stream, docker.log!] : [undefined, line];
}
