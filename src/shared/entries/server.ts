// `emlog/server`: request and job scopes for any runtime with web standards. Nothing here imports Node.
export { correlationHeaders, correlationMeta, currentCorrelationId } from '../server/correlation.js';
export { earlyErrorScript, type EarlyErrorScriptOptions } from '../server/early-error-script.js';
export { withRequestLog } from '../server/fetch-handler.js';
export { withScope, type ScopeOptions } from '../server/job-scope.js';
export type { RequestLogOptions } from '../server/request-options.js';
export { setRoute } from '../server/requests.js';
export type { SpanContext } from '../server/trace-context.js';
