// Stand-ins for log pipelines. Each takes the manual's settings for it, and answers as the real one's source or
// manual says. They model only what decides whether a record arrives: method, path, type, token, framing and CORS.

export const HEC_TOKEN = 'a-token-for-tests';

const answer = (status, body = null, headers = {}) => new Response(body, { status, headers });
const linesOf = (body) => body.split('\n').filter(Boolean);
const jsonLinesOf = (body) => linesOf(body).map((line) => JSON.parse(line));
const textLinesOf = (body) => linesOf(body).map((message) => ({ message }));

/** After plugins/in_http/http_prot.c. Its newer server compares the whole content type, so a charset fails. */
const fluentBit = (settings, events) => async (request) => {
  if (request.method !== 'POST') return answer(400, 'error: invalid HTTP method');
  if (request.headers.get('content-type')?.toLowerCase() !== 'application/json')
    return answer(400, "error: invalid 'Content-Type'");
  const tag = new URL(request.url).pathname.slice(1);
  if (settings.includes(`match: ${tag}\n`)) events.push(...jsonLinesOf(await request.text()));
  return answer(201);
};

/** After src/sources/http_server.rs and src/sources/util/http/prelude.rs. */
const vector = (settings, events) => async (request) => {
  if (request.method !== 'POST') return answer(405);
  if (!settings.includes(`path: ${new URL(request.url).pathname}\n`)) return answer(404);
  const decode = /decoding:\s+codec: json/.test(settings) ? jsonLinesOf : textLinesOf;
  events.push(...decode(await request.text()));
  return answer(200);
};

/** After lib/logstash/inputs/http.rb, where the codec for the content type comes before the configured one. */
const logstash = (settings, events) => async (request) => {
  const body = await request.text();
  const isOneValue = request.headers.get('content-type')?.startsWith('application/json');
  if (isOneValue) events.push(JSON.parse(linesOf(body)[0]));
  else events.push(...(settings.includes('codec => json_lines') ? jsonLinesOf(body) : [{ message: body }]));
  const headers = [...settings.matchAll(/"([\w-]+)" => "(.*)"/g)].map(([, name, value]) => [name, value]);
  return answer(200, 'ok', headers);
};

/** After the HTTP Event Collector's manual and its table of status codes. It always asks for a channel. */
const splunk = (settings, events) => async (request) => {
  const reply = (status, code, text) => Response.json({ text, code }, { status });
  const { pathname, searchParams } = new URL(request.url);
  const authorization = request.headers.get('authorization');
  if (request.method !== 'POST' || pathname !== '/services/collector/raw') return answer(404);
  if (!authorization) return reply(401, 2, 'Token is required');
  if (authorization !== `Splunk ${HEC_TOKEN}`) return reply(403, 4, 'Invalid token');
  if (!searchParams.has('channel')) return reply(400, 10, 'Data channel is missing');
  const body = await request.text();
  const isOneEventALine = settings.startsWith(
    `[${searchParams.get('sourcetype')}]\nSHOULD_LINEMERGE = false`,
  );
  events.push(...(isOneEventALine ? jsonLinesOf(body) : [{ message: body }]));
  return reply(200, 0, 'Success');
};

/** By the title of its section. Each makes a fetch handler that adds what it takes to `events`. */
export const PIPELINE_MOCKS = { 'Fluent Bit': fluentBit, Vector: vector, Logstash: logstash, Splunk: splunk };
