// `emlog/next/client`
export { instrumentNext } from '../frameworks/next.js';
