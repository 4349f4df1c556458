export { parseBatch } from '../../shared/wire/batch.js';
export type { Acknowledgement, ParsedBatch } from '../../shared/wire/batch.js';
export type { CatalogFile } from '../../shared/wire/read-api.js';
export { createCollector, type Collector } from './collector.js';
export type { CreateCollectorOptions } from './options.js';
export type { Row, Store } from './store.js';
export { openStore } from './stores/open.js';
