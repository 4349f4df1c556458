// Masks the secrets in a text, in time linear in its length. What is escaped is decoded and searched too, and
// the masks go into the text as it was written.
import { findAssignments } from './assignments.js';
import type { SecrecyOf } from './names.js';
import { ANY_SHAPE, findShapes } from './shapes.js';
import type { Span } from './span.js';

/** Without a separator or an escape, only a shape can be a secret. */
const SEPARATOR_OR_ESCAPE = /[:=>%&\\]|--/;

/**
 * The escapes of JSON, URLs and HTML. The first group, if it matched, is an ASCII code in hex. One kind is
 * decoded at a time, so that a quote inside a value stays escaped until the quotes around it are bare.
 */
const ESCAPES = [/\\u00([0-7][\da-f])|\\["'\\/nt]/gi, /%([0-7][\da-f])/gi, /&(?:quot|amp);/gi];
const NAMED_ESCAPES: Record<string, string> = {
  '\\n': '\n',
  '\\t': '\t',
  '&quot;': '"',
  '&amp;': '&',
  // A decoded space would end a value, although its encoding shows that it is part of one.
  '%20': '+',
};
/** A text that is still encoded under this many layers is masked whole. */
const MAX_LAYERS = 8;

const decode = (escape: string, hex: string): string =>
  NAMED_ESCAPES[escape] ?? (hex ? String.fromCharCode(parseInt(hex, 16)) : escape[1]!);

/** The text with a mask in the place of each secret. */
export function maskSecrets(text: string, secrecyOf: SecrecyOf, mask: (secret: string) => string): string {
  if (!SEPARATOR_OR_ESCAPE.test(text) && !ANY_SHAPE.test(text)) return text;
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

  const escapes = ESCAPES.find((pattern) => text.search(pattern) >= 0);
  const encoded = escapes ? findSecrets(text.replace(escapes, decode), secrecyOf, layer + 1) : [];
  if (encoded.length) {
    // Each character of the decoded text came from one escape, or from one character.
    const origins = Array.from(
      text.matchAll(new RegExp(`${escapes!.source}|[^]|$`, 'gi')),
      ({ index }) => index,
    );
    for (const [start, end] of encoded) spans.push([origins[start]!, origins[end]!]);
  }
  return spans;
}
