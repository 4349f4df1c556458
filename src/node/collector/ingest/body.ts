// Gets a request's body as bytes, within the limits, from wherever the host has left it.
import { constants } from 'node:buffer';
import type { IncomingMessage } from 'node:http';
import { Readable, finished } from 'node:stream';
import type { ReadableStream } from 'node:stream/web';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { createTurns } from '../../../shared/guards/in-turn.js';
import type { CollectorLimits } from '../options.js';
import { Refusal } from '../routes/refusal.js';
import { shareForUpload, whileHolding } from './memory-budget.js';

type BodyLimits = Required<Pick<CollectorLimits, 'bodyBytes' | 'bodyTimeoutMs'>>;

const LONGEST_TIMER_MS = 2 ** 31 - 1;
/** What a Buffer costs besides its bytes, which matters for a body that comes a byte at a time. */
const CHUNK_OVERHEAD_BYTES = 256;

/** A few kilobytes may unzip to the whole limit, so bodies are unzipped one at a time. */
const inTurn = createTurns();

const tooLarge = (limit: number): Refusal => new Refusal(413, `the body is over the limit of ${limit} bytes`);

const alreadyRead = (): Refusal =>
  new Refusal(500, 'the body was read before the collector saw it: mount the collector earlier');

/** `incoming` is the request as Node has it, if that is where it came from. */
export async function readBody(
  request: Request,
  incoming: IncomingMessage | undefined,
  limits: BodyLimits,
): Promise<Buffer> {
  const encoding = request.headers.get('content-encoding') ?? 'identity';
  if (!/^((x-)?gzip|identity)$/i.test(encoding))
    throw new Refusal(415, 'Content-Encoding must be gzip, or absent');
  if (Number(request.headers.get('content-length')) > limits.bodyBytes) throw tooLarge(limits.bodyBytes);

  const body = incoming?.readableDidRead
    ? leftByParser(incoming)
    : await readStream(incoming ?? streamOf(request), limits);
  if (body.length > limits.bodyBytes) throw tooLarge(limits.bodyBytes);
  // A beacon cannot set Content-Encoding, and a body parser unzips without removing it, so gzip's first bytes decide.
  const isZipped = body[0] === 0x1f && body[1] === 0x8b;
  return isZipped ? whileHolding(body, () => inTurn(() => unzip(body, limits.bodyBytes))) : body;
}

function streamOf({ body, bodyUsed }: Request): Readable {
  if (bodyUsed) throw alreadyRead();
  return body ? Readable.fromWeb(body as ReadableStream) : Readable.from([]);
}

function readStream(stream: Readable, { bodyBytes, bodyTimeoutMs }: BodyLimits): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    const share = shareForUpload(refuse);
    let size = 0;

    function take(data: Buffer | string): void {
      const chunk = typeof data === 'string' ? Buffer.from(data) : data;
      size += chunk.length;
      if (size > bodyBytes) return refuse(tooLarge(bodyBytes));
      chunks.push(chunk);
      share.grow(chunk.length + CHUNK_OVERHEAD_BYTES);
    }

    // The rest of the body is read and discarded, since a sender that is cut off in mid-upload never sees the answer.
    function refuse(refusal: Refusal): void {
      clearTimeout(timer);
      stream.off('data', take);
      chunks.length = 0;
      share.release();
      reject(refusal);
    }

    const giveUp = (reason: string): void => refuse(new Refusal(408, reason, { connection: 'close' }));
    const timer = setTimeout(
      () => giveUp(`the body took longer than the limit of ${bodyTimeoutMs} ms`),
      Math.min(bodyTimeoutMs, LONGEST_TIMER_MS),
    );
    stream.on('data', take).resume();
    finished(stream, (error) => {
      if (error) return giveUp('the body was cut short');
      clearTimeout(timer);
      share.release();
      resolve(Buffer.concat(chunks.splice(0)));
    });
  });
}

function leftByParser(incoming: IncomingMessage & { body?: unknown; rawBody?: unknown }): Buffer {
  const body = incoming.rawBody ?? incoming.body;
  if (body === undefined) throw alreadyRead();
  if (typeof body === 'string') return Buffer.from(body);
  return Buffer.isBuffer(body) ? body : Buffer.from(JSON.stringify(body));
}

async function unzip(zipped: Buffer, bodyBytes: number): Promise<Buffer> {
  try {
    return await promisify(gunzip)(zipped, { maxOutputLength: Math.min(bodyBytes, constants.MAX_LENGTH) });
  } catch (error) {
    if (error instanceof RangeError) throw tooLarge(bodyBytes);
    throw new Refusal(400, `the body is not valid gzip: ${(error as Error).message}`);
  }
}
