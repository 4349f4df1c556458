import type { PlatformEncoding } from '../platform.js';
import { hideInputs } from './sent-inputs.js';
import { summarizeForServer } from './summaries.js';
import { quickEscaper } from './quick-escaper.js';

/** What Node, edge runtimes and `emlog/errors` add to the encoder. A page's logger does not import this folder. */
export const SERVER_ENCODING: PlatformEncoding = { summarize: summarizeForServer, hideInputs, quickEscaper };
