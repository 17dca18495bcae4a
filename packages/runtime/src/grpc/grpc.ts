import type { ServiceName } from '@gantry/site';

/** A unary method, as ts-proto describes it. */
export interface Method<Request = unknown, Response = unknown> {
  path: string;
  requestSerialize(request: Request): Buffer;
  requestDeserialize(bytes: Buffer): unknown;
  responseSerialize(response: unknown): Buffer;
  responseDeserialize(bytes: Buffer): Response;
}

export type Methods = Record<string, Method>;

type RequestOf<Of extends Method> = Parameters<Of['requestSerialize']>[0];
type ResponseOf<Of extends Method> = ReturnType<Of['responseDeserialize']>;

export type Handlers<Service extends Methods> = {
  [Name in keyof Service]: (
    request: RequestOf<Service[Name]>,
  ) => Promise<ResponseOf<Service[Name]>>;
};

export interface CallOptions {
  /** What the server's certificate must name, if that is not the address. */
  serverName?: string;
  /** Default: 5 s. */
  deadlineMs?: number;
}

export interface Grpc {
  /** `serve(SignerServiceService, { sign: async (request) => response, ... })` */
  serve<Service extends Methods>(service: Service, handlers: Handlers<Service>): void;
  /** `call('signer', SignerServiceService.sign, request)`. Rejects with a GrpcError. */
  call<Request, Response>(
    target: ServiceName,
    method: Method<Request, Response>,
    request: NoInfer<Request>,
    options?: CallOptions,
  ): Promise<Response>;
}

/** PEM. Each side shows its certificate and verifies the other's. */
export interface MutualTls {
  ca: Buffer;
  cert: Buffer;
  key: Buffer;
}

export interface GrpcSecurity {
  /** The certificates in force; a new object after each reload. */
  tls?: () => MutualTls;
  /** Shared by the services of one process, to keep the machine's other users out. */
  secret?: string;
}

export function rpcAttributes(path: string) {
  const [, service, method] = path.split('/');
  return { 'rpc.system': 'grpc', 'rpc.service': service, 'rpc.method': method };
}
