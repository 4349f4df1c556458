import { createCollector } from 'emlog/collector';
import { collectorRoutes } from 'emlog/next';

const options = { basePath: '/logs', store: process.env.EMLOG_STORE, token: process.env.EMLOG_TOKEN };
export const { GET, POST, PUT, PATCH, DELETE } = collectorRoutes(() => createCollector(options));
