// node chdb-server.js FOLDER: the ClickHouse engine of the chdb package, behind as much of ClickHouse's HTTP
// interface as the official client uses. It prints its URL, and ends when its input does.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { buffer, text } from 'node:stream/consumers';
import { installAside } from './install-aside.js';

const require = createRequire(join(installAside('chdb@3.4.0'), 'package.json'));
const connection = require('chdb/connection').createChdbConnection({ path: process.argv[2] });
let idle = Promise.resolve();

async function run(url, body) {
  const { database = 'default', query, ...settings } = Object.fromEntries(url.searchParams);
  delete settings.query_id;
  await connection.command({ query: `USE ${database}` });
  if (!query) return buffer((await connection.query({ query: body, clickhouse_settings: settings })).stream);
  await connection.insert({ query, values: body, clickhouse_settings: settings });
}

const server = createServer(async (request, response) => {
  const body = await text(request);
  // One at a time, since the connection has one current database.
  idle = idle
    .then(() => run(new URL(request.url, 'http://localhost'), body))
    .then(
      (result) => response.end(result),
      (error) => response.writeHead(500).end(error.cause?.message ?? error.message),
    );
}).listen(0, '127.0.0.1');

await once(server, 'listening');
console.log(`http://127.0.0.1:${server.address().port}`);
await once(process.stdin.resume(), 'end');
server.close().closeAllConnections();
await idle;
await connection.close();
