import type { RecordType } from './define.js';
import { FREE_MESSAGE_CODE } from './logger-types.js';

/** Every record type that emlog itself writes, with what support staff should know about it. */
export const builtInCatalog: Record<string, RecordType> = {
  // The logger: puilog…
  freeMessage: {
    code: FREE_MESSAGE_CODE,
    severity: 'info',
    message: 'Free message',
    description: 'Logged through a level method, with no catalog entry. Its severity and message vary.',
  },

  // The browser: puibrw…

  // The server: puisrv…
};
