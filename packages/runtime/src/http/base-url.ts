import type { FastifyRequest } from 'fastify';
import { plainAddress } from '../network/bind.ts';

/** The scheme and authority under which the client reached the service. */
export function requestedBase({ protocol, host, headers, socket }: FastifyRequest): string {
  // Python's dicomweb-client leaves the port out of its Host header.
  const namesThisSocket = host === 'localhost' || host === plainAddress(socket.localAddress ?? '');
  const isProxied = Object.keys(headers).some((name) => /^(x-forwarded-|forwarded$)/.test(name));
  return `${protocol}://${host}${namesThisSocket && !isProxied ? `:${socket.localPort}` : ''}`;
}
