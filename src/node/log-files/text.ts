// A file or stdin as text, whatever it was compressed with or encoded in.
import { isUtf8 } from 'node:buffer';
import { createReadStream, readFileSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { getSystemErrorMap } from 'node:util';
import { createGunzip } from 'node:zlib';

export const STDIN = '-';

/** Stands for bytes that are not text. It is half a surrogate pair, which no decoder gives. */
const UNDECODABLE = '\udfff';

export const hasUndecodable = (text: string): boolean => /\udfff/u.test(text);

/** The file was read up to a point, and what follows cannot be. */
export class DamagedFile extends Error {}

export interface TextOptions {
  /** For a file that does not say its encoding. Defaults to UTF-8. */
  encoding?: string;
  /** Told the size of each piece of the file, as it is stored. */
  onBytes?(count: number): void;
}

type Bytes = AsyncIterable<Buffer>;

const GZIP = /^1f8b/;
const UNREADABLE_KINDS: [signature: RegExp, advice: string][] = [
  [/^504b0304/, 'a zip archive; pipe it in with unzip -p'],
  [/^28b52ffd/, 'compressed with zstd; pipe it in with zstd -dc'],
  [/^425a683/, 'compressed with bzip2; pipe it in with bzip2 -dc'],
  [/^fd377a58/, 'compressed with xz; pipe it in with xz -dc'],
  [/^53514c69746520666f726d6174203300/, 'a SQLite database; read it with emlog query --store sqlite:FILE'],
  [/^(fffe0000|0000feff)/, 'in UTF-32; save it as UTF-8'],
];
/** Without a byte-order mark, UTF-16 shows by the zero beside each ASCII character. */
const ENCODINGS: [signature: RegExp, encoding: string][] = [
  [/^efbbbf/, 'utf-8'],
  [/^(fffe|((?!00)..00){2})/, 'utf-16le'],
  [/^(feff|(00(?!00)..){2})/, 'utf-16be'],
];
/** How many bytes are waited for. Longer signatures are those of files, whose first read holds them whole. */
const SIGNATURE_BYTES = 4;

const signatureOf = (head: Buffer): string => head.toString('hex', 0, 16);

const markedEncoding = (signature: string): string | undefined =>
  ENCODINGS.find(([pattern]) => pattern.test(signature))?.[1];

export const nameOf = (path: string): string => (path === STDIN ? 'stdin' : path);

export async function* readText(
  path: string,
  { encoding, onBytes }: TextOptions = {},
): AsyncGenerator<string> {
  try {
    let [signature, bytes] = await peek(path === STDIN ? process.stdin : createReadStream(path), onBytes);
    if (GZIP.test(signature)) [signature, bytes] = await peek(pipeline(bytes, createGunzip(), () => {}));
    const advice = UNREADABLE_KINDS.find(([pattern]) => pattern.test(signature))?.[1];
    if (advice) throw new Error(`it is ${advice}`);
    const decoder = new TextDecoder(markedEncoding(signature) ?? encoding);
    if (decoder.encoding === 'utf-8') return yield* decodeUtf8(bytes);
    for await (const chunk of bytes) yield decoder.decode(chunk, { stream: true });
    yield decoder.decode();
  } catch (thrown) {
    const { code, message } = thrown as NodeJS.ErrnoException;
    throw code?.startsWith('Z_')
      ? new DamagedFile(`the gzip data is damaged here: ${message}`)
      : cannotRead(path, thrown);
  }
}

/** A file that is small enough to hold, and must be Unicode throughout. */
export function readWholeText(path: string): string {
  try {
    const bytes = readFileSync(path);
    const encoding = markedEncoding(signatureOf(bytes)) ?? 'utf-8';
    if (encoding === 'utf-8' && !isUtf8(bytes)) throw new Error('it is not Unicode; save it as UTF-8');
    return new TextDecoder(encoding).decode(bytes);
  } catch (thrown) {
    throw cannotRead(path, thrown);
  }
}

/** The bytes that a file takes, or NaN for a pipe. */
export async function sizeOf(path: string): Promise<number> {
  try {
    const stats = path === STDIN ? undefined : await stat(path);
    return stats?.isFile() ? stats.size : NaN;
  } catch (thrown) {
    throw cannotRead(path, thrown);
  }
}

function cannotRead(path: string, cause: unknown): Error {
  const { code, errno = 0, message } = cause as NodeJS.ErrnoException;
  const reason = code === 'EISDIR' ? 'it is a folder' : (getSystemErrorMap().get(errno)?.[1] ?? message);
  return new Error(`cannot read ${nameOf(path)}: ${reason}`, { cause });
}

/** The first bytes in hex, and the whole stream. */
async function peek(source: Bytes, onBytes?: TextOptions['onBytes']): Promise<[string, Bytes]> {
  const chunks = source[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  // A short first line on a live pipe is not kept waiting.
  while (head.length < SIGNATURE_BYTES && !head.includes('\n')) {
    const { done, value } = await chunks.next();
    if (done) break;
    head = Buffer.concat([head, value]);
  }
  async function* whole(): Bytes {
    onBytes?.(head.length);
    yield head;
    for await (const chunk of { [Symbol.asyncIterator]: () => chunks }) {
      onBytes?.(chunk.length);
      yield chunk;
    }
  }
  return [signatureOf(head), whole()];
}

async function* decodeUtf8(bytes: Bytes): AsyncGenerator<string> {
  let carried: Buffer = Buffer.alloc(0);
  for await (const chunk of bytes) {
    const joined = carried.length ? Buffer.concat([carried, chunk]) : chunk;
    const end = endOfWholeCharacters(joined);
    carried = joined.subarray(end);
    yield decodeMarkingFaults(joined.subarray(0, end));
  }
  yield decodeMarkingFaults(carried);
}

function endOfWholeCharacters(bytes: Buffer): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const leadingOnes = Math.clz32(~(bytes[bytes.length - back]! << 24));
    if (leadingOnes !== 1) return leadingOnes > back ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}

/** A decoder gives U+FFFD for bad bytes, but a good file may hold that character too. */
function decodeMarkingFaults(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return bytes
    .toString('latin1')
    .split('\xef\xbf\xbd')
    .map((part) => Buffer.from(part, 'latin1').toString().replaceAll('\ufffd', UNDECODABLE))
    .join('\ufffd');
}
