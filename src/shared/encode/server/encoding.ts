// What Node, edge runtimes and `emlog/errors` add to the encoder. A page's logger does not import this folder.
import { attempt } from '../../guards/diagnostics.js';
import type { Fields } from '../../record/record.js';
import type { PlatformEncoding } from '../platform.js';
import { addUnparsedReply, dropRepeatedErrors } from './errors.js';
import { quickEscaper } from './quick-escaper.js';
import { hideInputs } from './sent-inputs.js';
import { summarizeIssue, summarizeNodeHttp } from './summaries.js';

export const SERVER_ENCODING: PlatformEncoding = ({ steps, withheld }, { options: redact, mask, scrub }) => {
  const page = { ...steps };

  steps.escape = (redact && quickEscaper(redact, scrub)) ?? page.escape;
  steps.summarizeInstance = (value) =>
    summarizeNodeHttp(value) ?? summarizeIssue(value) ?? page.summarizeInstance(value);

  steps.errorFields = (thrown, shorten, details) => {
    const parts = page.errorFields(thrown, shorten, details);
    const [, , fields] = parts;
    dropRepeatedErrors(fields);
    attempt(() => addUnparsedReply(fields, thrown as Fields, shorten));
    if (redact) attempt(() => hideInputs(fields, thrown as Fields, withheld, mask));
    return parts;
  };
};
