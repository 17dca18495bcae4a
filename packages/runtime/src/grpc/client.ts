import { Client, credentials, Metadata } from '@grpc/grpc-js';
import { SpanKind, trace } from '@opentelemetry/api';
import { activeTraceContext, type Tracer } from '../telemetry/tracer.ts';
import { GrpcError } from './errors.ts';
import {
  type CallOptions,
  type GrpcSecurity,
  type Method,
  type MutualTls,
  rpcAttributes,
} from './grpc.ts';

const channelOptions = {
  'grpc.max_receive_message_length': 64 * 1024 * 1024,
  'grpc.initial_reconnect_backoff_ms': 200,
  'grpc.max_reconnect_backoff_ms': 2_000,
  'grpc.keepalive_time_ms': 20_000,
  'grpc.keepalive_timeout_ms': 10_000,
  'grpc.enable_channelz': 0,
  'grpc.enable_http_proxy': 0,
  'grpc.service_config_disable_resolution': 1,
  'grpc.dns_min_time_between_resolutions_ms': 1_000,
};

/** Calls any address, over one channel for each. */
export class GrpcClient {
  private readonly channels = new Map<string, { client: Client; tls?: MutualTls }>();

  constructor(
    private readonly security: GrpcSecurity,
    private readonly tracer?: Tracer,
  ) {}

  call<Request, Response>(
    address: string,
    method: Method<Request, Response>,
    request: NoInfer<Request>,
    { deadlineMs = 5_000, serverName }: CallOptions = {},
  ): Promise<Response> {
    const send = async () =>
      this.send(this.channel(address, serverName), method, request, deadlineMs);
    // A call that belongs to no trace, such as a poll, would only make noise as a trace of its own.
    if (!this.tracer || !trace.getActiveSpan()) return send();
    const options = { kind: SpanKind.CLIENT, attributes: rpcAttributes(method.path) };
    return this.tracer.span(method.path.slice(1), options, send);
  }

  close(): void {
    for (const { client } of this.channels.values()) client.close();
    this.channels.clear();
  }

  private send<Request, Response>(
    channel: Client,
    method: Method<Request, Response>,
    request: Request,
    deadlineMs: number,
  ): Promise<Response> {
    const metadata = new Metadata();
    const headers = { ...activeTraceContext(), authorization: this.security.secret };
    for (const [key, value] of Object.entries(headers)) if (value) metadata.set(key, value);
    return new Promise((resolve, reject) => {
      channel.makeUnaryRequest(
        method.path,
        method.requestSerialize,
        method.responseDeserialize,
        request,
        metadata,
        { deadline: Date.now() + deadlineMs },
        (cause, response) => {
          if (cause) reject(new GrpcError(cause.code, cause.details, { cause }));
          else if (response !== undefined) resolve(response);
        },
      );
    });
  }

  private channel(address: string, serverName?: string): Client {
    const tls = this.security.tls?.();
    const known = this.channels.get(address);
    if (known && known.tls === tls) return known.client;
    // Calls in flight on the old certificates get time to end.
    if (known) setTimeout(() => known.client.close(), 60_000).unref();
    const client = new Client(
      address,
      tls ? credentials.createSsl(tls.ca, tls.key, tls.cert) : credentials.createInsecure(),
      { ...channelOptions, ...(serverName && { 'grpc.ssl_target_name_override': serverName }) },
    );
    this.channels.set(address, { client, tls });
    return client;
  }
}
