// `emlog/react-router/client`: for `entry.client.tsx`.
export { clientHooks, type ClientHooks } from '../frameworks/react-router.js';
