// A transport that lets the page show its own records. An ordinary app needs nothing like it.
import type { LogRecord, Transport } from 'emlog';

const listeners = new Set<(record: LogRecord) => void>();

export const recordFeed: Transport = {
  write: (line) => listeners.forEach((listener) => listener(JSON.parse(line))),
};

export function onRecord(listener: (record: LogRecord) => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}
