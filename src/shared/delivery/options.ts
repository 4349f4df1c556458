/** Where records are sent, and within what bounds. */
export interface CollectorOptions {
  /** Where browsers send. */
  url?: string;
  /** Where a server sends, besides writing to stdout. Defaults to `EMLOG_COLLECTOR`. */
  serverUrl?: string;
  /** The collector's ingest key, if it asks for one. */
  key?: string;
}
