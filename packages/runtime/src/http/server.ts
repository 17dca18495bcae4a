import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { createServer as createHttpsServer } from 'node:https';
import type { SecureContextOptions } from 'node:tls';
import { httpRoutes, type ServiceName } from '@gantry/site';
import type { LiveSite } from '../configuration/live-site.ts';
import { followCertificates } from '../network/certificate-reload.ts';
import { applyCors } from './cors.ts';

export type Routing = (request: IncomingMessage, response: ServerResponse) => void;

/** One port for the routes of every service in the process, split by prefix as an Ingress does. */
export function createHttpServer(
  apps: ReadonlyMap<ServiceName, Routing>,
  site: LiveSite,
  tls?: () => SecureContextOptions,
): Server {
  const [fallback] = apps.values();
  const route: Routing = (request, response) => {
    if (applyCors(request, response, site.current.spec.http.corsOrigins)) return;
    const owner = httpRoutes.find(({ prefix }) => request.url?.startsWith(prefix));
    ((owner && apps.get(owner.service)) ?? fallback)?.(request, response);
  };
  // A large upload may take any time, as long as it moves. Keep-alive outlasts common proxies'.
  const options = { requestTimeout: 0, headersTimeout: 30_000, keepAliveTimeout: 75_000 };
  if (!tls) return createServer(options, route).setTimeout(300_000);

  const server = createHttpsServer({ ...options, ...tls() }, route).setTimeout(300_000);
  return followCertificates(server, tls);
}

/** Lets the requests in flight end; after the timeout their connections are cut. */
export async function closeHttpServer(server: Server, timeoutMs: number): Promise<void> {
  const sweep = setInterval(() => server.closeIdleConnections(), 50);
  const cut = setTimeout(() => server.closeAllConnections(), timeoutMs);
  await new Promise((resolve) => server.close(resolve));
  clearInterval(sweep);
  clearTimeout(cut);
}
