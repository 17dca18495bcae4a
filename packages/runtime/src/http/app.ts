import { inRanges } from '@gantry/site';
import { SpanKind, SpanStatusCode } from '@opentelemetry/api';
import { type FastifyInstance, type FastifyReply, type FastifyRequest, fastify } from 'fastify';
import type { LiveSite } from '../configuration/live-site.ts';
import type { AuditTrail } from '../events/audit-trail.ts';
import { plainAddress } from '../network/bind.ts';
import type { Logger } from '../telemetry/log.ts';
import type { Meter } from '../telemetry/metrics.ts';
import { type TraceContext, type Tracer, traceContextOf } from '../telemetry/tracer.ts';
import { type AccessRule, authorize, breakTheGlassReason } from './access.ts';
import { requestedBase } from './base-url.ts';
import { HttpError, sendProblem, toHttpError } from './errors.ts';
import { RateLimiter } from './rate-limit.ts';
import { auditRequest, discard, newRequestAudit } from './request-audit.ts';
import { Principal } from './scopes.ts';
import type { TokenVerifier } from './tokens.ts';

export interface RouteListing {
  method: string;
  url: string;
  access: AccessRule;
}

export interface AppParts {
  site: LiveSite;
  tokens: TokenVerifier;
  audit: AuditTrail;
  tracer: Tracer;
  meter: Meter;
  log: Logger;
  onRoute(route: RouteListing): void;
}

const ANONYMOUS = new Principal('anonymous', []);

/** A service's routes, behind tokens, a rate budget, tracing and audit. */
export function createApp(parts: AppParts): FastifyInstance {
  const app = fastify({
    bodyLimit: 32 * 1024 * 1024,
    routerOptions: { ignoreTrailingSlash: true, maxParamLength: 4096 },
    trustProxy: (address) =>
      inRanges(plainAddress(address), parts.site.current.spec.network.httpProxies),
    frameworkErrors: sendProblem,
  });
  app.addHook('onRoute', ({ method, url, config }) => {
    const access = config?.access;
    if (!access) throw new Error(`the route ${method} ${url} has no config.access`);
    for (const each of [method].flat()) parts.onRoute({ method: each, url, access });
  });
  const traces = traceRequests(app, parts);
  guardRequests(app, parts);
  auditRequests(app, parts, traces);
  app.setErrorHandler(sendProblem);
  app.setNotFoundHandler(() => {
    throw new HttpError(404, 'there is no such route');
  });
  return app;
}

function traceRequests(app: FastifyInstance, { tracer, meter, site }: AppParts) {
  const traces = new WeakMap<FastifyRequest, TraceContext>();
  const durations = meter.createHistogram('gantry_http_request_duration_seconds', {
    description: 'The time from an HTTP request to the end of its response.',
  });
  app.addHook('onRequest', (request, reply, done) => {
    const { method, headers } = request;
    // The route's pattern, as a path or a query may name a patient.
    const route = request.routeOptions.url ?? 'unknown';
    const parent = {
      traceparent: String(headers.traceparent ?? ''),
      tracestate: String(headers.tracestate ?? ''),
    };
    const attributes = { 'http.request.method': method, 'http.route': route };
    const span = tracer.start(`${method} ${route}`, { kind: SpanKind.SERVER, parent, attributes });
    const started = performance.now();
    reply.raw.once('close', () => {
      const status = reply.statusCode;
      span.setAttribute('http.response.status_code', status);
      if (status >= 500) span.setStatus({ code: SpanStatusCode.ERROR });
      span.end();
      durations.record((performance.now() - started) / 1000, { method, route, status });
    });
    const trace = traceContextOf(span);
    traces.set(request, trace);
    if (trace.traceparent) reply.header('traceparent', trace.traceparent);
    reply.header('x-content-type-options', 'nosniff');

    const base = site.current.spec.http.publicUrl ?? requestedBase(request);
    request.baseUrl = base.replace(/\/$/, '');
    request.audit = newRequestAudit(method, plainAddress(request.ip));
    request.principal = ANONYMOUS;
    tracer.within(span, done);
  });
  // Reading the body leaves the span's context; the handler needs it back.
  app.addHook('preValidation', (request, _reply, done) => {
    const trace = traces.get(request);
    if (trace) tracer.continuing(trace, done);
    else done();
  });
  return traces;
}

function guardRequests(app: FastifyInstance, { site, tokens }: AppParts): void {
  const limiter = new RateLimiter();
  const spend = (client: string, reply: FastifyReply) =>
    limiter.take(client, site.current.spec.http.requestsPerMinute, reply);

  app.addHook('onRequest', async (request, reply) => {
    const rule = request.routeOptions.config.access ?? 'token';
    if (rule === 'public') return;
    reply.header('cache-control', 'private, max-age=0, must-revalidate');
    const token = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
    try {
      if (!token)
        throw new HttpError(401, 'this needs an Authorization header with a bearer token');
      request.principal = await tokens.verify(token);
    } catch (error) {
      reply.header('www-authenticate', token ? 'Bearer error="invalid_token"' : 'Bearer');
      spend(`address ${request.ip}`, reply);
      throw error;
    }
    request.audit.agent.name = request.principal.subject;
    spend(`subject ${request.principal.subject}`, reply);
    request.grant = authorize(rule, request.principal);
    request.breakTheGlass = breakTheGlassReason(request);
  });
}

function auditRequests(
  app: FastifyInstance,
  { audit, log }: AppParts,
  traces: WeakMap<FastifyRequest, TraceContext>,
): void {
  app.addHook('onError', async (request, _reply, err) => {
    const { statusCode, message } = toHttpError(err);
    request.audit.reason ??= message;
    if (statusCode >= 500) log.error({ err, route: request.routeOptions.url }, 'a request failed');
  });
  app.addHook('onSend', async (request, reply, payload) => {
    const trace = traces.get(request);
    if (!trace || request.routeOptions.config.access === 'public') return payload;
    // If the audit fails, its error passes through here too, and carries no patient data.
    traces.delete(request);
    try {
      await auditRequest(audit, request, reply, trace);
      return payload;
    } catch (cause) {
      discard(payload);
      for (const name of ['content-encoding', 'content-disposition', 'etag', 'location']) {
        reply.removeHeader(name);
      }
      throw new HttpError(503, 'the audit trail cannot be written, so there is no answer', {
        cause,
      });
    }
  });
}
