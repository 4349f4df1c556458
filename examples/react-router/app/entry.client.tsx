import { clientHooks } from 'emlog/react-router/client';
import { hydrateRoot } from 'react-dom/client';
import { HydratedRouter } from 'react-router/dom';
import { log } from './log';

const { onError, rootOptions } = clientHooks(log);
hydrateRoot(document, <HydratedRouter onError={onError} />, rootOptions);
