// Masks the secrets in a text, in time linear in its length. What is escaped is decoded and searched too, and
// the masks go into the text as it was written.
import { findAssignments } from './assignments.js';
import type { SecrecyOf } from './names.js';
import { findShapes, SIGN_OF_SHAPE } from './shapes.js';
import type { Span } from './span.js';

/** A kind of escape, and the character that one stands for. `sign` shows that it is the outermost kind. */
type Escape = [sign: RegExp, pattern: RegExp, decode: (escape: string) => string];

const JSON_ESCAPE = /\\(?:u00[0-7][\da-fA-F]|["\\/nt])/g;
const HTML_ESCAPE = /&(?:quot|lt|gt|amp);/g;
const URL_ESCAPE = /%[0-7][\da-fA-F]/g;
const START_OF_ESCAPE = /[\\%]|&\w{2,4};/;
const ENTITIES: Record<string, string> = { '&quot;': '"', '&lt;': '<', '&gt;': '>', '&amp;': '&' };

const decodeJson = (escape: string): string => JSON.parse(`"${escape}"`) as string;

/**
 * The escapes of ASCII characters. The outermost kind is decoded first and alone, so that a quote inside a value
 * stays escaped until the quotes around it are bare.
 */
const ESCAPES: Escape[] = [
  // HTML leaves a backslash as it is, so JSON is outside it only if a backslash stands before a bare quote.
  [/\\"/, JSON_ESCAPE, decodeJson],
  [HTML_ESCAPE, HTML_ESCAPE, (entity) => ENTITIES[entity]!],
  [JSON_ESCAPE, JSON_ESCAPE, decodeJson],
  // A decoded space would end a value, although its encoding shows that it is part of one.
  [URL_ESCAPE, URL_ESCAPE, (escape) => (escape === '%20' ? '+' : decodeURIComponent(escape))],
];
/** A text that is still encoded under this many layers is masked whole. */
const MAX_LAYERS = 8;

/** Most texts have no separator of an assignment, no escape and no sign of a shape, and are spared the search. */
const ANY_SIGN = new RegExp(`[:=>]|--|${START_OF_ESCAPE.source}|${SIGN_OF_SHAPE.source}`);

/** The text with a mask in the place of each secret. */
export function maskSecrets(text: string, secrecyOf: SecrecyOf, mask: (secret: string) => string): string {
  if (!ANY_SIGN.test(text)) return text;
  const spans = findSecrets(text, secrecyOf, 0).sort((one, other) => one[0] - other[0]);
  let masked = '';
  let copiedTo = 0;
  for (const [start, end, quote = ''] of spans) {
    // A secret that overlaps or touches the one before it shares that one's mask.
    if (start > copiedTo || !copiedTo) {
      masked += text.slice(copiedTo, start) + quote + mask(text.slice(start, end)) + quote;
    }
    copiedTo = Math.max(copiedTo, end);
  }
  return masked + text.slice(copiedTo);
}

function findSecrets(text: string, secrecyOf: SecrecyOf, layer: number): Span[] {
  if (layer > MAX_LAYERS) return [[0, text.length]];
  const spans: Span[] = [];
  findAssignments(text, secrecyOf, spans);
  findShapes(text, spans);

  if (!START_OF_ESCAPE.test(text)) return spans;
  const [, escape, decode] = ESCAPES.find(([sign]) => text.search(sign) >= 0) ?? [];
  const encoded = escape ? findSecrets(text.replace(escape, decode!), secrecyOf, layer + 1) : [];
  if (encoded.length) {
    const origins = originsOf(text, escape!);
    for (const [start, end] of encoded) spans.push([origins[start]!, origins[end]!]);
  }
  return spans;
}

/** Where in a text each character of its decoded form came from, and last where the text ends. */
function originsOf(text: string, escape: RegExp): number[] {
  const origins: number[] = [];
  let next = 0;
  for (const match of text.matchAll(escape)) {
    for (let at = next; at <= match.index; at++) origins.push(at);
    next = match.index + match[0].length;
  }
  for (let at = next; at <= text.length; at++) origins.push(at);
  return origins;
}
