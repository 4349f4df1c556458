// Puts our part of the `<head>` into a page, while it streams past.
import type { PageHead } from '../page-head.js';

/** Our part follows the tag that opens the head, or comes just before the one that closes it. */
export type HeadPlace = 'start' | 'end';

/** Each of these runs to the end of the text if it is cut off, so nothing inside it is ever taken for a tag. */
const COMMENT = /<!--[^]*?(?:-->|$)/;
const TEXT_ELEMENT = /<(?<element>script|style|title|noscript|template)\b[^]*?(?:<\/\k<element>|$)/;
const TAG = /<(?<name>\/?[a-z][^\s/>]*)(?:[^>"']+|"[^"]*"?|'[^']*'?)*(?<close>>|$)/;
const MARKUP = new RegExp([COMMENT, TEXT_ELEMENT, TAG].map(({ source }) => source).join('|'), 'gi');

const TAGS_BEFORE_BODY = ['html', 'head', 'meta', 'link', 'base'];
const FILE_HEADERS = ['content-encoding', 'content-disposition', 'content-range', 'accept-ranges'];
const MAX_HELD_BYTES = 256 * 1024;

/** The same response, with our part of the head if it is a page. Call it in the request's scope. */
export function withPageHead(response: Response, pageHead: PageHead, place: HeadPlace): Response {
  const { body, headers } = response;
  const type = headers.get('content-type') ?? '';
  const isPage = /^text\/html/i.test(type) && !FILE_HEADERS.some((name) => headers.has(name));
  if (!body || !isPage) return response;

  const policy = headers.get('content-security-policy') ?? headers.get('content-security-policy-report-only');
  const page = new Response(body.pipeThrough(insertInHead(pageHead(policy), place)), response);
  page.headers.delete('content-length');
  // A 304 would show the page with the id of an earlier render.
  page.headers.delete('etag');
  // A browser looks for `<meta charset>` only in the first 1,024 bytes, which our script may fill.
  if (!/charset/i.test(type)) page.headers.set('content-type', `${type}; charset=utf-8`);
  return page;
}

function insertInHead(html: string, place: HeadPlace): TransformStream<Uint8Array, Uint8Array> {
  /** The bytes that wait until it is clear where our part goes, or that the page has no head. */
  let held: Uint8Array | undefined = new Uint8Array();
  return new TransformStream({
    transform(chunk, output) {
      if (!held) return output.enqueue(chunk);
      const bytes = concat(held, chunk);
      const offset = findPlace(bytes, place);
      held = offset === 'later' ? bytes : undefined;
      if (offset === 'nowhere') output.enqueue(bytes);
      else if (offset !== 'later')
        output.enqueue(concat(bytes.subarray(0, offset), html, bytes.subarray(offset)));
    },
    flush(output) {
      if (held?.length) output.enqueue(held);
    },
  });
}

function findPlace(bytes: Uint8Array, place: HeadPlace): number | 'later' | 'nowhere' {
  // This gives one character for each byte, so that a place in the text is a place in the bytes.
  const text = new TextDecoder('latin1').decode(bytes.subarray(0, MAX_HELD_BYTES));
  for (const { 0: tag, index, groups } of text.matchAll(MARKUP)) {
    if (!groups?.close) continue;
    const name = groups.name!.toLowerCase();
    if (place === 'start' && name === 'head') return index + tag.length;
    if (place === 'end' && name === '/head') return index;
    if (!TAGS_BEFORE_BODY.includes(name)) return 'nowhere';
  }
  return bytes.length < MAX_HELD_BYTES ? 'later' : 'nowhere';
}

/** Node lets a body's stream hold text as well as bytes. */
function concat(...parts: (Uint8Array | string)[]): Uint8Array {
  const encoded = parts.map((part) => (typeof part === 'string' ? new TextEncoder().encode(part) : part));
  const whole = new Uint8Array(encoded.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of encoded) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}
