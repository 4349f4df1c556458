import { instrument, watchDeadClicks } from 'emlog/browser';
import { rootErrorHandlers } from 'emlog/react';
import { hydrateRoot } from 'react-dom/client';
import { App } from './app.js';
import { USER_ID } from './loan.js';
import { log } from './log.js';

instrument(log);
watchDeadClicks(log);
log.setUser(USER_ID);
hydrateRoot(document.getElementById('root')!, <App />, rootErrorHandlers(log));
