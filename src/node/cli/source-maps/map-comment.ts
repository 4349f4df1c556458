// Reads the comment in which a script names its source map.
import { decodePath } from '../../../shared/record/decode-path.js';

const MARKER = 'sourceMappingURL=';
const COMMENT_START = /\/[/*][#@] ?$/;
const BLANK_OR_COMMENT = /^\s*(?:\/[/*]|$)/;

/** The URL in the script's last `sourceMappingURL` comment. One that code follows is a string, or a bundled library's. */
export function mapUrlOf(script: string): string | undefined {
  const markerAt = script.lastIndexOf(MARKER);
  if (markerAt < 0 || !COMMENT_START.test(script.slice(0, markerAt).slice(-'//# '.length))) return undefined;
  const [rest = '', ...laterLines] = script.slice(markerAt + MARKER.length).split('\n');
  if (!laterLines.every((line) => BLANK_OR_COMMENT.test(line))) return undefined;
  const url = rest.trim().replace(/\*\/$/, '').trim();
  const isInString = !isDataUrl(url) && /["`]|'[\s,;)]*$/.test(url);
  return url && !isInString ? url : undefined;
}

export const isDataUrl = (url: string): boolean => /^data:/i.test(url);

/** The map that a `data:` URL holds, in Base64 or percent-encoded. */
export function contentOf(dataUrl: string): Buffer {
  const comma = dataUrl.indexOf(',');
  const text = decodePath(dataUrl.slice(comma + 1));
  return Buffer.from(text, /;base64$/i.test(dataUrl.slice(0, comma)) ? 'base64' : 'utf8');
}
