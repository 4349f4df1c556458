import { createCollector } from 'emlog/collector';

export const collector = () =>
  createCollector({ basePath: '/logs', store: process.env.EMLOG_STORE, token: process.env.EMLOG_TOKEN });
