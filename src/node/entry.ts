// `emlog/node`
export { stdout, type StdoutOptions } from './stdout.js';
