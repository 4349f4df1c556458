// `emlog/browser`
export { instrument } from '../instrument/instrument.js';
export { bindInteraction } from '../instrument/interactions.js';
export type { InstrumentOptions } from '../instrument/options.js';
export { watchDeadClicks, type DeadClickOptions } from '../dead-clicks/watch-dead-clicks.js';
