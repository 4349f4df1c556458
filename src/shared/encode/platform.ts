import type { Fields } from '../record/record.js';
import type { RedactOptions } from './redaction.js';

/** What a server adds to the encoder. A page does without it, and so does not download it. */
export interface PlatformEncoding {
  /** Returns what to write for a class instance that it knows, and undefined for any other. */
  summarize(value: Fields): unknown;
  /** Masks those of an error's fields that hold what was sent to a server, and adds their values to `withheld`. */
  hideInputs(fields: Fields, error: Fields, withheld: string[], mask: (secret: unknown) => string): void;
  /** Makes a quicker way than `escapeText(scrub(text))` to the same result, if these options allow one. */
  quickEscaper(
    redact: RedactOptions,
    scrub: (text: string) => string,
  ): ((text: string) => string) | undefined;
}
