import type { IncomingMessage, ServerResponse } from 'node:http';

const EXPOSED =
  'content-location, etag, last-modified, link, location, ratelimit, retry-after, traceparent, warning';

/** Sets the CORS headers, so that errors carry them too. True when it answered a preflight. */
export function applyCors(
  request: IncomingMessage,
  response: ServerResponse,
  origins: readonly string[],
): boolean {
  const { origin, 'access-control-request-method': method } = request.headers;
  if (origins.length > 0) response.setHeader('vary', 'origin');
  if (!origin) return false;
  const allowed = origins.includes(origin) || origins.includes('*');
  if (allowed) {
    response.setHeader('access-control-allow-origin', origin);
    response.setHeader('access-control-expose-headers', EXPOSED);
  }
  if (request.method !== 'OPTIONS' || !method) return false;
  if (allowed) {
    const headers = request.headers['access-control-request-headers'];
    response.setHeader('access-control-allow-methods', 'GET, HEAD, POST, PUT, PATCH, DELETE');
    response.setHeader('access-control-allow-headers', headers ?? 'accept, authorization');
    response.setHeader('access-control-max-age', 600);
  }
  response.writeHead(204).end();
  return true;
}
