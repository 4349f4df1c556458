// What `emlog` exports in every runtime. Each runtime's entry adds its own `createLogger`.
export { defineCatalog, type DataOf, type RecordType } from '../catalog/define.js';
export type { CollectorOptions } from '../delivery/options.js';
export type { Limits } from '../encode/limits.js';
export type { RedactOptions } from '../encode/redaction.js';
export { callSite } from '../logger/call-site.js';
export { consoleTransport } from '../logger/console-transport.js';
export { adoptLibraries, libraryLogger, type LibraryLogger } from '../logger/library.js';
export type { Bindings, Logger, StrictLogger } from '../logger/logger-api.js';
export type { LoggerOptions, Processor } from '../logger/options.js';
export type { Draft, LogRecord, SerializedError, Severity } from '../record/record.js';
export type { Stats } from '../record/stats.js';
export type { Consent, Transport } from '../record/transport.js';
