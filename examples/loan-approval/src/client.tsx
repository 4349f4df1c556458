import { instrument } from 'emlog/browser';
import { rootErrorHandlers } from 'emlog/react';
import { hydrateRoot } from 'react-dom/client';
import { App } from './app.js';
import { USER_ID } from './loan.js';
import { log } from './log.js';

instrument(log);
log.setUser(USER_ID);
hydrateRoot(document.getElementById('root')!, <App />, rootErrorHandlers(log));
