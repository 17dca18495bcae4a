import { createServer, type Server } from 'node:http';
import type { RouteListing } from '../http/app.ts';
import type { Metrics } from '../telemetry/metrics.ts';

/**
 * Neither probe looks at a dependency: an outage of the database must not restart every pod, or
 * take them all out of their Service, where they can still give a proper refusal.
 */
export function createHealthServer(
  isReady: () => boolean,
  metrics: Pick<Metrics, 'scrape'>,
  routes: readonly RouteListing[],
): Server {
  return createServer(async (request, response) => {
    const answer = (status: number, body: string, type = 'text/plain; charset=utf-8') =>
      response.writeHead(status, { 'content-type': type }).end(body);
    switch (request.url?.split('?')[0]) {
      case '/healthz':
        return answer(200, 'alive\n');
      case '/readyz':
        return isReady() ? answer(200, 'ready\n') : answer(503, 'not ready\n');
      case '/metrics':
        return answer(200, await metrics.scrape(), 'text/plain; version=0.0.4; charset=utf-8');
      case '/routes':
        return answer(200, JSON.stringify(routes), 'application/json');
      default:
        return answer(404, 'this port has /healthz, /readyz, /metrics and /routes\n');
    }
  });
}
