import { timingSafeEqual } from 'node:crypto';
import { createServer, type Server as NetServer } from 'node:net';
import { createServer as createTlsServer } from 'node:tls';
import {
  type handleUnaryCall,
  type Metadata,
  Server,
  ServerCredentials,
  status,
} from '@grpc/grpc-js';
import { SpanKind } from '@opentelemetry/api';
import { isTransient } from '../database/errors.ts';
import { bind } from '../network/bind.ts';
import { followCertificates } from '../network/certificate-reload.ts';
import { describeError, type Logger } from '../telemetry/log.ts';
import type { Tracer } from '../telemetry/tracer.ts';
import { GrpcError } from './errors.ts';
import { type GrpcSecurity, type Handlers, type Methods, rpcAttributes } from './grpc.ts';

export class GrpcServer {
  private readonly server = new Server({
    'grpc.max_receive_message_length': 16 * 1024 * 1024,
    'grpc.enable_channelz': 0,
    // Clients reconnect now and then, and so spread over new replicas.
    'grpc.max_connection_age_ms': 300_000,
  });
  private listener?: NetServer;

  constructor(
    private readonly security: GrpcSecurity,
    private readonly tracer: Tracer,
    private readonly log: Logger,
  ) {}

  serve<Service extends Methods>(service: Service, handlers: Handlers<Service>): void {
    for (const [name, method] of Object.entries(service)) {
      const handler = handlers[name];
      const answer: handleUnaryCall<unknown, unknown> = ({ request, metadata }, callback) => {
        this.handle(method.path, metadata, async () => handler?.(request)).then(
          (response) => callback(null, response),
          (error) => callback(this.statusOf(error, method.path)),
        );
      };
      const { path, responseSerialize, requestDeserialize } = method;
      this.server.register(path, answer, responseSerialize, requestDeserialize, 'unary');
    }
  }

  /** TLS ends here rather than in grpc-js, so that new certificates need no new server. */
  async listen(host: string, port: number): Promise<number> {
    const injector = this.server.createConnectionInjector(ServerCredentials.createInsecure());
    const inject = injector.injectConnection.bind(injector);
    const { tls } = this.security;
    if (tls) {
      const options = { ...tls(), requestCert: true, ALPNProtocols: ['h2'], noDelay: true };
      this.listener = followCertificates(createTlsServer(options, inject), tls);
    } else {
      this.listener = createServer({ noDelay: true }, inject);
    }
    return bind(this.listener, 'gRPC', host, port);
  }

  async close(): Promise<void> {
    this.listener?.close();
    const force = setTimeout(() => this.server.forceShutdown(), 3_000);
    await new Promise((resolve) => this.server.tryShutdown(resolve));
    clearTimeout(force);
  }

  private async handle(path: string, metadata: Metadata, work: () => Promise<unknown>) {
    const header = (name: string) => String(metadata.get(name)[0] ?? '');
    const [given, secret] = [Buffer.from(header('authorization')), this.security.secret];
    if (
      secret &&
      !(given.length === secret.length && timingSafeEqual(given, Buffer.from(secret)))
    ) {
      throw new GrpcError(status.UNAUTHENTICATED, 'the caller is not a service of this site');
    }
    const parent = { traceparent: header('traceparent'), tracestate: header('tracestate') };
    if (!parent.traceparent) return work();
    const options = { kind: SpanKind.SERVER, parent, attributes: rpcAttributes(path) };
    return this.tracer.span(path.slice(1), options, work);
  }

  private statusOf(err: unknown, path: string): { code: status; details: string } {
    if (err instanceof GrpcError) return { code: err.code, details: err.message };
    this.log.warn({ err, rpc: path }, 'a gRPC call failed');
    const code = isTransient(err) ? status.UNAVAILABLE : status.INTERNAL;
    return { code, details: describeError(err) };
  }
}
