// `emlog/react`
export {
  ErrorBoundary,
  type ErrorBoundaryProps,
  type FallbackProps,
} from '../frameworks/react/error-boundary.js';
export { rootErrorHandlers, type RootErrorHandlers } from '../frameworks/react/root-error-handlers.js';
