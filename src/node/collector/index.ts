export { parseBatch } from '../../shared/wire/batch.js';
export type { Acknowledgement, ParsedBatch } from '../../shared/wire/batch.js';
export type * from '../../shared/wire/read-api.js';
export { createCollector, type Collector } from './collector.js';
export type { CreateCollectorOptions } from './options.js';
export type { Archive, Filter, Row, Store, StoredRecord } from './store.js';
export { openStore } from './stores/open.js';
