// `emlog/server`: request and job scopes for any runtime with web standards. Nothing here imports Node.
export { correlationHeaders, correlationMeta, currentCorrelationId } from './correlation.js';
export { withRequestLog } from './fetch-handler.js';
export { withScope, type ScopeOptions } from './job-scope.js';
export type { RequestLogOptions } from './request-options.js';
export { setRoute } from './requests.js';
export type { SpanContext } from './trace-context.js';
