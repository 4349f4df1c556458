const COUNTERS = {
  records: ['outcome', 'Lines received, by what became of them.'],
  ingest_requests: ['status', 'Batches posted, by the status of the answer.'],
  deleted_records: ['reason', 'Records deleted from the store.'],
} as const;

export interface Metrics {
  count(name: keyof typeof COUNTERS, label: string | number, amount?: number): void;
  /** In Prometheus's text format. */
  text(): string;
}

export function createMetrics(): Metrics {
  // A series that starts at 0 lets Prometheus see its first rise.
  const totals: Record<keyof typeof COUNTERS, Record<string, number>> = {
    records: { accepted: 0, duplicate: 0, rejected: 0 },
    ingest_requests: { 200: 0, 429: 0, 503: 0 },
    deleted_records: { retention: 0, erasure: 0 },
  };
  return {
    count(name, label, amount = 1) {
      totals[name][label] = (totals[name][label] ?? 0) + amount;
    },
    text: () =>
      Object.entries(COUNTERS)
        .flatMap(([name, [labelName, help]]) => [
          `# HELP emlog_${name}_total ${help}\n`,
          `# TYPE emlog_${name}_total counter\n`,
          ...Object.entries(totals[name as keyof typeof COUNTERS]).map(
            ([label, total]) => `emlog_${name}_total{${labelName}="${label}"} ${total}\n`,
          ),
        ])
        .join(''),
  };
}
