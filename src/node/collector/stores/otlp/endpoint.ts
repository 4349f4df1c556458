import { attempt, expectOption } from '../../../../shared/guards/diagnostics.js';
import { remoteUrl } from '../remote-url.js';

/** Where to post, and with what headers. The URL is safe to print. */
export function endpointOf(location: string): { url: string; headers: Headers } {
  const { origin, pathname, search, username, password } = remoteUrl(location, 'otlp:http://HOST:4318');
  expectOption(!search, 'store', 'a URL with no query; put a key in OTEL_EXPORTER_OTLP_HEADERS');
  const headers = headersFromEnvironment();
  if (username || password) {
    const credentials = Buffer.from(decodeURIComponent(`${username}:${password}`));
    headers.set('authorization', `Basic ${credentials.toString('base64')}`);
  }
  headers.set('content-type', 'application/json');
  headers.set('content-encoding', 'gzip');
  return { url: origin + pathname.replace(/(\/v1\/logs)?\/?$/, '/v1/logs'), headers };
}

function headersFromEnvironment(): Headers {
  const name = `OTEL_EXPORTER_OTLP_${process.env.OTEL_EXPORTER_OTLP_LOGS_HEADERS ? 'LOGS_' : ''}HEADERS`;
  const headers = new Headers();
  for (const pair of process.env[name]?.split(',').filter((text) => text.trim()) ?? []) {
    const [, key = '', value = ''] = /^([^=]*)=(.*)$/.exec(pair) ?? [];
    // What `Headers` throws would repeat the secret.
    const isSet = attempt(() => {
      headers.set(key.trim(), decodeURIComponent(value));
      return true;
    });
    expectOption(isSet, name, 'like key=value,other=value, with the values percent-encoded');
  }
  return headers;
}
