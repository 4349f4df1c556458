// `emlog/node`
export * from '../shared/server/index.js';
export { captureProcessErrors } from './process-errors.js';
export { requestLogger } from './request-logger.js';
export { stdout, type StdoutOptions } from './stdout.js';
