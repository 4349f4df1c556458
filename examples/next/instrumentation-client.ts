import { instrumentNext } from 'emlog/next/client';
import { log } from './log';

instrumentNext(log);
