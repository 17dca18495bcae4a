// Hands HTTP requests to the services of another thread, over loopback. They see the client's own
// connection: its address, its port and whether it is encrypted.

import { timingSafeEqual } from 'node:crypto';
import { Agent, createServer, maxHeaderSize, type Server, request as send } from 'node:http';
import { pipeline } from 'node:stream';
import type { ServiceName } from '@gantry/site';
import type { Routing } from './server.ts';

const HEADER = 'x-gantry-connection';

export function forwardTo(port: number, secret: string, service: ServiceName): Routing {
  const agent = new Agent({ keepAlive: true, noDelay: true });
  return (request, response) => {
    const { method, url: path, rawHeaders, socket } = request;
    const { remoteAddress, localAddress, localPort } = socket;
    const connection = { remoteAddress, localAddress, localPort, encrypted: 'encrypted' in socket };
    const headers = [HEADER, secret + JSON.stringify([service, connection]), ...rawHeaders];
    const forwarded = send({ agent, host: '127.0.0.1', port, method, path, headers }, (answer) => {
      const {
        connection,
        'keep-alive': _idle,
        'transfer-encoding': _coding,
        ...rest
      } = answer.headers;
      response.writeHead(
        answer.statusCode ?? 502,
        connection === 'close' ? { ...rest, connection } : rest,
      );
      pipeline(answer, response, () => {});
    });
    forwarded.on('error', () => response.headersSent || response.destroy());
    response.on('close', () => response.writableFinished || forwarded.destroy());
    // An answer may come before the body has been read. The rest then goes nowhere.
    forwarded.on('close', () => request.resume());
    request.pipe(forwarded);
  };
}

export function createForwardedServer(
  apps: ReadonlyMap<ServiceName, Routing>,
  secret: string,
): Server {
  const limits = { requestTimeout: 0, keepAliveTimeout: 0, maxHeaderSize: 2 * maxHeaderSize };
  return createServer({ ...limits, requireHostHeader: false }, (request, response) => {
    // The first header, whatever the client has sent under that name.
    const [, note = ''] = request.rawHeaders;
    const given = Buffer.from(note).subarray(0, secret.length);
    if (given.length !== secret.length || !timingSafeEqual(given, Buffer.from(secret))) {
      response.writeHead(403).end();
      return;
    }
    const [service, connection] = JSON.parse(note.slice(secret.length));
    for (const [name, value] of Object.entries(connection)) {
      Object.defineProperty(request.socket, name, { value, configurable: true });
    }
    apps.get(service)?.(request, response);
  });
}
