import { createServer, type Server, type Socket } from 'node:net';
import { createServer as createTlsServer, type SecureContextOptions, TLSSocket } from 'node:tls';
import { inRanges } from '@gantry/site';
import { context, ROOT_CONTEXT } from '@opentelemetry/api';
import type { LiveSite } from '../configuration/live-site.ts';
import type { Logger } from '../telemetry/log.ts';
import type { Meter } from '../telemetry/metrics.ts';
import { bind, plainAddress } from './bind.ts';
import { followCertificates } from './certificate-reload.ts';
import { parseProxyHeader } from './proxy-protocol.ts';

export interface Connection {
  /** Not yet flowing, with its first bytes waiting. An error on it is already handled. */
  socket: Socket;
  /** The peer's IP address; behind a trusted proxy, that of the proxy's client. */
  address: string;
  /** `mutual`: the peer showed a certificate that `spec.tls.caSecretName` vouches for. */
  tls: 'none' | 'server' | 'mutual';
  /** The common name of that certificate. */
  certificateName?: string;
  /** True when `spec.network.maxConnections` are open already: refuse it as transient. */
  overLimit: boolean;
  /** The service is stopping: finish what is in flight, then close. */
  draining: AbortSignal;
}

/** Resolves when the connection's work is done. The socket is then closed. */
export type ConnectionHandler = (connection: Connection) => Promise<void>;

export interface ListenerParts {
  name: string;
  handler: ConnectionHandler;
  /** How long a peer may stay silent after connecting; 0 for ever, as MLLP senders do. */
  firstByteTimeoutMs: number;
  site: LiveSite;
  draining: AbortSignal;
  log: Logger;
  meter: Meter;
}

const HANDSHAKE_TIMEOUT_MS = 30_000;
/** Below the idle limits of common load balancers. */
const KEEPALIVE_MS = 60_000;

/** Accepts TCP connections, and hands on those that turn out not to be probes. */
export class Listener {
  private readonly servers: Server[] = [];
  private readonly sockets = new Set<Socket>();
  private readonly working = new Map<Socket, Promise<void>>();
  private readonly connections;

  constructor(private readonly parts: ListenerParts) {
    this.connections = parts.meter.createCounter('gantry_connections_total', {
      description: 'TCP connections, by what they turned out to be.',
    });
  }

  listen(host: string, port: number, tls?: () => SecureContextOptions): Promise<number> {
    const secure = tls && tlsAcceptor(tls);
    // Half-open, so that a sender which closes its side after writing still gets its answers.
    const options = { noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEPALIVE_MS };
    const server = createServer({ ...options, allowHalfOpen: true }, (socket) => {
      context.with(ROOT_CONTEXT, () => void this.accept(socket, secure));
    });
    this.servers.push(server);
    return bind(server, this.parts.name + (tls ? ' over TLS' : ''), host, port);
  }

  /** Stops accepting, and waits for the handlers; after the timeout their sockets are cut. */
  async close(timeoutMs: number): Promise<void> {
    for (const server of this.servers) server.close();
    for (const socket of this.sockets) if (!this.working.has(socket)) socket.destroy();
    const cut = setTimeout(() => {
      for (const socket of this.sockets) socket.destroy();
    }, timeoutMs);
    await Promise.all(this.working.values());
    clearTimeout(cut);
  }

  private async accept(raw: Socket, secure?: (raw: Socket) => Promise<TLSSocket>): Promise<void> {
    const { name, site, log } = this.parts;
    this.sockets.add(raw);
    raw.on('error', () => {}).on('close', () => this.sockets.delete(raw));
    let address = plainAddress(raw.remoteAddress);
    const count = (result: string) => this.connections.add(1, { listener: name, result });
    try {
      if (inRanges(address, site.current.spec.network.proxyProtocolFrom)) {
        address = plainAddress((await readProxyHeader(raw)) ?? address);
      }
      const socket =
        secure && (await hasBytes(raw, HANDSHAKE_TIMEOUT_MS)) ? await secure(raw) : raw;
      if (!(await hasBytes(socket, this.parts.firstByteTimeoutMs))) {
        count('probe');
        socket.destroy();
        return;
      }
      count('served');
      const work = this.serve(socket, address).finally(() => this.working.delete(raw));
      this.working.set(raw, work);
    } catch (err) {
      count('bad-handshake');
      log.warn({ err, address, listener: name }, 'closed a connection');
      raw.destroy();
    }
  }

  private async serve(socket: Socket, address: string): Promise<void> {
    const { handler, site, draining, log } = this.parts;
    const overLimit = this.working.size >= site.current.spec.network.maxConnections;
    try {
      await handler({ socket, address, overLimit, draining, ...securityOf(socket) });
    } catch (err) {
      log.warn({ err, address }, 'a connection ended with an error');
    }
    // The peer gets a moment to read the last answer and close its side.
    const cut = setTimeout(() => socket.destroy(), 2_000).unref();
    socket.once('close', () => clearTimeout(cut));
    socket.resume().end();
  }
}

function securityOf(socket: Socket): Pick<Connection, 'tls' | 'certificateName'> {
  if (!(socket instanceof TLSSocket)) return { tls: 'none' };
  if (!socket.authorized) return { tls: 'server' };
  return { tls: 'mutual', certificateName: String(socket.getPeerCertificate().subject?.CN ?? '') };
}

/** Waits for the first byte without taking it. False when the peer leaves or stays silent. */
function hasBytes(socket: Socket, timeoutMs: number): Promise<boolean> {
  if (socket.readableLength > 0) return Promise.resolve(true);
  if (socket.destroyed || socket.readableEnded) return Promise.resolve(false);
  return new Promise((resolve) => {
    const timer = timeoutMs > 0 ? setTimeout(() => socket.destroy(), timeoutMs) : undefined;
    const settle = () => {
      clearTimeout(timer);
      socket.off('readable', settle).off('close', settle).off('end', settle);
      // Node takes the socket out of 'readable' mode on the next tick.
      process.nextTick(resolve, socket.readableLength > 0);
    };
    socket.on('readable', settle).on('close', settle).on('end', settle);
  });
}

async function readProxyHeader(socket: Socket): Promise<string | undefined> {
  let bytes = Buffer.alloc(0);
  while (await hasBytes(socket, HANDSHAKE_TIMEOUT_MS)) {
    bytes = Buffer.concat([bytes, socket.read()]);
    const header = parseProxyHeader(bytes);
    if (!header) continue;
    if (bytes.length > header.length) socket.unshift(bytes.subarray(header.length));
    return header.address;
  }
  socket.destroy();
  return undefined;
}

/** Runs the TLS handshake on an accepted socket, with the certificates in force at that moment. */
function tlsAcceptor(certificates: () => SecureContextOptions) {
  const waiting = new Map<string, (outcome: TLSSocket | Error) => void>();
  const peerOf = (socket: Socket) => `${socket.remoteAddress} ${socket.remotePort}`;
  const server = createTlsServer({
    ...certificates(),
    requestCert: true,
    // Whether a certificate is needed depends on who calls, which only the protocol reveals.
    rejectUnauthorized: false,
    handshakeTimeout: HANDSHAKE_TIMEOUT_MS,
  });
  followCertificates(server, certificates);
  server.on('secureConnection', (socket) => waiting.get(peerOf(socket))?.(socket));
  server.on('tlsClientError', (error, socket) => {
    waiting.get(peerOf(socket))?.(error);
    socket.destroy();
  });

  return async (raw: Socket): Promise<TLSSocket> => {
    const peer = peerOf(raw);
    const outcome = await new Promise<TLSSocket | Error>((resolve) => {
      waiting.set(peer, resolve);
      raw.once('close', () => resolve(new Error('it broke off, or the peer does not speak TLS')));
      server.emit('connection', raw);
    });
    waiting.delete(peer);
    if (outcome instanceof Error) throw new Error(`the TLS handshake failed: ${outcome.message}`);
    return outcome.on('error', () => {});
  };
}
