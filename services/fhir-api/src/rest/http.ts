import { toHttpError } from '@gantry/runtime';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { bodyText, FORM, keepBodiesRaw, mediaTypeOf, parseBody } from '../formats/media.ts';
import { operationOutcome, refusal } from '../formats/outcome.ts';
import { type Answer, callOf, FHIR_PATH, type Server, sessionOf } from '../session/session.ts';
import { etagOf } from '../store/stored.ts';
import { processBundle } from './batch.ts';
import { discoveryRoutes } from './discovery/routes.ts';
import { issuesOf } from './errors.ts';
import { exportRoutes } from './export-routes.ts';
import { requireFormat, sendResource } from './respond.ts';
import { type Route, resolve, routes } from './routes.ts';

const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'];

const header = (request: FastifyRequest, name: string) => request.headers[name]?.toString();

function searchForm(request: FastifyRequest): URLSearchParams {
  const text = bodyText(request);
  if (!text || mediaTypeOf(request.headers['content-type']) === FORM) {
    return new URLSearchParams(text);
  }
  throw refusal(415, 'not-supported', `The body of a search must be ${FORM}`);
}

/** A POST is not always a create. */
function classify(request: FastifyRequest, { name }: Route): void {
  if (name.startsWith('search')) request.audit.action = 'R';
  else if (name.startsWith('$')) request.audit.action = 'E';
}

async function interact(server: Server, request: FastifyRequest): Promise<Answer> {
  const session = sessionOf(server, request);
  const prefer = header(request, 'prefer');
  const url = request.url.slice(FHIR_PATH.length);
  if (request.method === 'POST' && /^\/?(\?|$)/.test(url)) {
    request.audit.action = 'E';
    return processBundle(session, callOf({ body: parseBody(request), prefer }));
  }

  const { route, call } = resolve(request.method === 'HEAD' ? 'GET' : request.method, url);
  if (request.method === 'HEAD' && route.name === '$export') {
    throw refusal(405, 'not-supported', 'An export is started by GET or POST');
  }
  classify(request, route);
  const isForm = call.path.endsWith('_search');
  if (isForm) {
    const form = searchForm(request);
    for (const [name, value] of form) call.query.append(name, value);
    request.audit.entities.push({ type: 'query', id: form.toString() });
  }
  return route.handle(session, {
    ...call,
    body: isForm ? undefined : parseBody(request),
    prefer,
    ifMatch: header(request, 'if-match'),
    ifNoneMatch: header(request, 'if-none-match'),
    ifNoneExist: header(request, 'if-none-exist'),
    ifModifiedSince: header(request, 'if-modified-since'),
  });
}

export function answerHeaders({ stored, location, headers }: Answer): Record<string, string> {
  return {
    ...(stored && { etag: etagOf(stored), 'last-modified': stored.updatedAt.toUTCString() }),
    ...(location && { location }),
    ...headers,
  };
}

/** Everything under /fhir, where an error is an OperationOutcome. */
export function fhirRoutes(app: FastifyInstance, server: Server): void {
  keepBodiesRaw(app);
  app.setErrorHandler((cause, request, reply) => {
    const error = toHttpError(cause);
    sendResource(request, reply.code(error.statusCode), operationOutcome(issuesOf(error)));
  });
  discoveryRoutes(app, server);
  exportRoutes(app, server);

  // The router only names the route for traces and metrics: `resolve` decides, as in a Bundle.
  const handler = async (request: FastifyRequest, reply: FastifyReply) => {
    if (!request.url.startsWith(FHIR_PATH)) {
      throw refusal(404, 'not-found', `The FHIR base is ${FHIR_PATH}`);
    }
    requireFormat(request);
    const answer = await interact(server, request);
    reply.code(answer.status).headers(answerHeaders(answer));
    return answer.resource ? sendResource(request, reply, answer.resource) : reply.send();
  };
  const config = { access: 'token' } as const;
  for (const { methods, pattern } of [...routes, { methods: ['POST'], pattern: '' }]) {
    const url = pattern ? `${FHIR_PATH}/${pattern}` : FHIR_PATH;
    app.route({ method: [...methods], url, config, handler });
  }
  app.route({ method: METHODS, url: '/fhir/*', config, handler });
}
