// What `emlog` exports in every runtime. Each runtime's index.ts adds its own `createLogger`.
export { defineCatalog, type DataOf, type RecordType } from './catalog/define.js';
export { consoleTransport } from './console-transport.js';
export type { Limits } from './encode/limits.js';
export type { RedactOptions } from './encode/redaction.js';
export { adoptLibraries, libraryLogger, type LibraryLogger } from './library.js';
export type { Bindings, Logger, StrictLogger } from './logger-api.js';
export type { CollectorOptions } from './delivery/options.js';
export type { LoggerOptions, Processor } from './options.js';
export { callSite } from './call-site.js';
export type { Draft, LogRecord, SerializedError, Severity } from './record.js';
export type { Consent, Stats, Transport } from './transport.js';
