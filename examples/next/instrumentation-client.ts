// Next runs this in the browser before hydration.
import { instrument } from 'emlog/browser';
import { log } from './log';

instrument(log);
