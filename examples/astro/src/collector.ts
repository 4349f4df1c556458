import { createCollector } from 'emlog/collector';

export const collector = () => createCollector({ basePath: '/logs', token: process.env.EMLOG_TOKEN });
