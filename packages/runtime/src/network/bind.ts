import { once } from 'node:events';
import type { Server } from 'node:net';

const faults: Record<string, string> = {
  EADDRINUSE: 'the port is in use by another program',
  EACCES: 'this user may not open that port',
  EADDRNOTAVAIL: 'this machine has no such address',
};

/** Listens, and returns the port, which the system chooses when it is 0. */
export async function bind(server: Server, what: string, host: string, port: number) {
  await once(server.listen({ host, port, backlog: 1024 }), 'listening').catch((cause) => {
    const fault = faults[cause.code] ?? cause.message;
    throw new Error(`cannot listen for ${what} on ${host}:${port}: ${fault}`, { cause });
  });
  // Such as running out of file descriptors at accept; the next connection may succeed.
  server.on('error', () => {});
  const address = server.address();
  return typeof address === 'object' && address ? address.port : port;
}

/** An IPv4 peer of a dual-stack socket shows as `::ffff:a.b.c.d`. */
export function plainAddress(address = ''): string {
  return address.replace(/^::ffff:(?=\d+\.)/i, '');
}
