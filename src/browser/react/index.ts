// `emlog/react`
export { ErrorBoundary, type ErrorBoundaryProps, type FallbackProps } from './error-boundary.js';
export { rootErrorHandlers, type RootErrorHandlers } from './root-error-handlers.js';
