// Loopback servers that refuse whatever they are asked, each in its own protocol.
import { once } from 'node:events';
import { createServer as createHttpServer } from 'node:http';
import { createServer } from 'node:net';

async function listen(server) {
  const sockets = new Set();
  server.on('connection', (socket) => sockets.add(socket.on('error', () => {})));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  return {
    host: '127.0.0.1',
    port,
    origin: `http://127.0.0.1:${port}`,
    close() {
      for (const socket of sockets) socket.destroy();
      server.close();
    },
  };
}

/** Answers 422 with a reason, a request id and a cookie. AWS's query protocol gets XML. */
export const mockHttp = (cookie) =>
  listen(
    createHttpServer(async (request, response) => {
      await once(request.resume(), 'end');
      const isAws = request.headers['x-amz-date'];
      const reason = { message: 'loan is locked', code: 'Locked' };
      response.writeHead(422, {
        'content-type': isAws ? 'text/xml' : 'application/json',
        'set-cookie': `sid=${cookie}`,
        'x-request-id': 'req-77',
        'x-amzn-requestid': 'req-77',
      });
      response.end(
        isAws
          ? '<ErrorResponse><Error><Code>Locked</Code><Message>loan is locked</Message></Error></ErrorResponse>'
          : JSON.stringify(request.url === '/graphql' ? { errors: [reason] } : { error: reason }),
      );
    }),
  );

function postgresMessage(type, body) {
  const message = Buffer.from(`${type}\0\0\0\0${body}`, 'latin1');
  message.writeUInt32BE(message.length - 1, 1);
  return message;
}

/** Lets anyone in, and answers each INSERT with a unique violation on this value. */
export const mockPostgres = (value) =>
  listen(
    createServer((socket) => {
      const ready = postgresMessage('Z', 'I');
      const violation = postgresMessage(
        'E',
        'SERROR\0C23505\0Mduplicate key value violates unique constraint "users_note_key"\0' +
          `DKey (note)=(${value}) already exists.\0tusers\0nusers_note_key\0\0`,
      );
      let hasStarted = false;
      socket.on('data', (data) => {
        const text = data.toString('latin1');
        if (text[0] === 'X') socket.end();
        else if (!hasStarted) socket.write(Buffer.concat([postgresMessage('R', '\0\0\0\0'), ready]));
        else if (/insert/i.test(text)) socket.write(Buffer.concat([violation, ready]));
        else if (text[0] === 'Q') socket.write(Buffer.concat([postgresMessage('C', 'SET\0'), ready]));
        hasStarted = true;
      });
    }),
  );

function mysqlPacket(sequence, body) {
  const packet = Buffer.from(`\0\0\0${String.fromCharCode(sequence)}${body}`, 'latin1');
  packet.writeUIntLE(body.length, 0, 3);
  return packet;
}

/** Lets anyone in, and answers each query with a duplicate entry of this value. */
export const mockMysql = (value) =>
  listen(
    createServer((socket) => {
      // Version, connection id, salt, capabilities (protocol 4.1), character set, status, and the rest of the salt.
      const greeting = `\x0a8.0.0\0\x01\0\0\0saltsalt\0\x00\x82\x21\x02\0\0\0\x15${'\0'.repeat(10)}saltsaltsalt\0`;
      socket.write(mysqlPacket(0, greeting));
      socket.on('data', ([, , , sequence]) => {
        const refusal = `\xff\x26\x04#23000Duplicate entry '${value}' for key 'users_note_key'`;
        socket.write(mysqlPacket(sequence + 1, sequence ? '\0\0\0\x02\0\0\0' : refusal));
      });
    }),
  );

/** Answers each command with an error. */
export const mockRedis = () =>
  listen(
    createServer((socket) =>
      socket.on('data', () => socket.write("-READONLY You can't write against a read only replica.\r\n")),
    ),
  );
