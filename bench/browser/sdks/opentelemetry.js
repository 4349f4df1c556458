import { SeverityNumber } from '@opentelemetry/api-logs';
import { OTLPLogExporter } from '@opentelemetry/exporter-logs-otlp-http';
import { resourceFromAttributes } from '@opentelemetry/resources';
import { BatchLogRecordProcessor, LoggerProvider } from '@opentelemetry/sdk-logs';

export function start(url) {
  // The default queue would drop most of a burst.
  const processor = new BatchLogRecordProcessor({
    exporter: new OTLPLogExporter({ url }),
    maxQueueSize: 10_000,
  });
  const provider = new LoggerProvider({
    resource: resourceFromAttributes({ 'service.name': 'LOC.Pipeline', 'service.version': '21.1.0' }),
    processors: [processor],
  });
  const logger = provider.getLogger('LOC.Pipeline');
  return {
    info: (body, attributes) => logger.emit({ severityNumber: SeverityNumber.INFO, body, attributes }),
    flush: () => provider.forceFlush(),
  };
}
