import type { IncomingMessage } from 'node:http';
import { Agent, type RequestOptions, request } from 'node:https';
import { json, text } from 'node:stream/consumers';
import { KubeConfig } from '@kubernetes/client-node';
import { fieldAt } from './objects.ts';

const REQUEST_TIMEOUT_MS = 30_000;

export class ApiError extends Error {
  override name = 'ApiError';
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

export const hasStatus = (error: unknown, ...statuses: number[]) =>
  error instanceof ApiError && statuses.includes(error.status);

/** Never a guess, such as ~/.kube/config: the operator writes to whatever cluster it is given. */
export function loadKubeConfig(): KubeConfig {
  const { KUBECONFIG, KUBERNETES_SERVICE_HOST } = process.env;
  const config = new KubeConfig();
  if (KUBECONFIG) config.loadFromDefault();
  else if (KUBERNETES_SERVICE_HOST) config.loadFromCluster();
  else throw new Error('the operator has no cluster: run it in a pod, or set KUBECONFIG');
  return config;
}

export interface Call {
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  path: string;
  query?: Record<string, string>;
  body?: unknown;
  contentType?: string;
  signal?: AbortSignal;
  timeoutMs?: number;
}

/**
 * Raw JSON to the API server, with the address and credentials of client-node's KubeConfig. Its
 * typed calls would drop fields, such as a NetworkPolicy's `from`, and open a connection each.
 */
export class Transport {
  readonly #config: KubeConfig;
  readonly #agent = new Agent({ keepAlive: true, keepAliveMsecs: 15_000 });

  constructor(config: KubeConfig) {
    this.#config = config;
  }

  async json(call: Call): Promise<unknown> {
    return json(await this.stream(call));
  }

  /** Resolves when the headers of a success have come; the timeout covers the body too. */
  async stream(call: Call): Promise<IncomingMessage> {
    const cluster = this.#config.getCurrentCluster();
    if (!cluster) throw new Error('KUBECONFIG has no current cluster');
    const body = call.body === undefined ? '' : JSON.stringify(call.body);
    const options: RequestOptions = {
      method: call.method,
      headers: {
        accept: 'application/json',
        'content-type': call.contentType ?? 'application/json',
        // Node leaves the body of a DELETE unframed unless it is told the length.
        'content-length': Buffer.byteLength(body),
        'user-agent': 'gantry-operator',
      },
    };
    await this.#config.applyToHTTPSOptions(options);
    if (!cluster.proxyUrl) options.agent = this.#agent;
    const url = `${cluster.server}${call.path}?${new URLSearchParams(call.query)}`;

    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      const outgoing = request(url, { ...options, signal: call.signal }, resolve);
      const timer = setTimeout(
        () => outgoing.destroy(new Error(`${call.method} ${call.path} timed out`)),
        call.timeoutMs ?? REQUEST_TIMEOUT_MS,
      );
      outgoing.on('error', reject).on('close', () => clearTimeout(timer));
      outgoing.end(body);
    });
    const status = response.statusCode ?? 0;
    if (status < 300) return response;
    throw new ApiError(status, messageOf(await text(response)));
  }

  close(): void {
    this.#agent.destroy();
  }
}

function messageOf(body: string): string {
  try {
    return String(fieldAt(JSON.parse(body), 'message') ?? body);
  } catch {
    return body.slice(0, 500);
  }
}
