// node load.js URL COUNT CLIENTS: posts that many records, and prints the seconds that it took. It shares the
// machine with the collector, so every request is made beforehand and written to a bare socket.
import { connect } from 'node:net';
import { BATCH } from './harness.js';
import { batches } from './records.js';

const [url, count, clients] = process.argv.slice(2);
const { hostname, port } = new URL(url);
const requests = Array.from(batches(Number(count), BATCH), (body) =>
  Buffer.from(
    `POST /v1/emlog HTTP/1.1\r\nhost: ${hostname}\r\ncontent-length: ${Buffer.byteLength(body)}\r\n\r\n${body}`,
  ),
).values();

function client() {
  const socket = connect({ host: hostname, port, noDelay: true }).setEncoding('latin1');
  let answer = '';
  return new Promise((resolve, reject) => {
    function send() {
      const { done, value } = requests.next();
      answer = '';
      if (done) resolve(socket.end());
      else socket.write(value);
    }
    socket.on('error', reject).on('end', () => reject(new Error('the collector hung up')));
    socket.on('data', (text) => {
      if (!(answer += text).includes('}')) return;
      if (answer.includes(`"accepted":${BATCH},`)) send();
      else reject(new Error(`a batch was not accepted: ${answer}`));
    });
    send();
  });
}

const start = performance.now();
await Promise.all(Array.from({ length: Number(clients) }, client));
console.log((performance.now() - start) / 1000);
