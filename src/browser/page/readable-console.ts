import type { LogRecord } from '../../shared/record/record.js';
import type { Transport } from '../../shared/record/transport.js';

/** A heading that reads at a glance, and the record as an object to open in the developer tools. */
export const readableConsole: Transport = {
  write(line, severity) {
    const record = JSON.parse(line) as LogRecord;
    const { logger, code, message, exception } = record;
    const heading = [`[${logger}]`, code, message].filter(Boolean).join(' ');
    const stack = exception ? [`\n${exception.stack ?? exception.message}`] : [];
    // Logged text is never the format string, where a `%c` would restyle the console.
    console[severity === 'trace' ? 'debug' : severity]('%s', heading, record, ...stack);
  },
};
