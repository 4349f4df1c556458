// `emlog/react-router`: for `entry.server.tsx`.
export {
  serverHooks,
  type ReactRouterOptions,
  type ServerHooks,
} from '../frameworks/react-router/server-hooks.js';
