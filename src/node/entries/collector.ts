export { parseBatch } from '../../shared/wire/batch.js';
export type { Acknowledgement, ParsedBatch } from '../../shared/wire/batch.js';
export type { CatalogFile } from '../../shared/wire/read-api.js';
export { createCollector, type Collector } from '../collector/collector.js';
export type { CreateCollectorOptions } from '../collector/options.js';
export type { Row } from '../collector/stores/records.js';
export type { Store } from '../collector/stores/store.js';
export { openStore } from '../collector/stores/open.js';
