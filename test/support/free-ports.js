// Ports for programs that cannot be told to take any free one.
import { once } from 'node:events';
import { createServer } from 'node:net';

/** Distinct ports on loopback that were free a moment ago. */
export async function freePorts(length) {
  const servers = Array.from({ length }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

export const freePort = async () => (await freePorts(1))[0];
