// `emlog/node`
export * from '../../shared/entries/server.js';
export { captureProcessErrors } from '../server/process-errors.js';
export { requestLogger } from '../server/request-logger.js';
export { stdout, type StdoutOptions } from '../stdout/stdout.js';
