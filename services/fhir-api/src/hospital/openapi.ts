// The OpenAPI document, made from the routes that carry a `documentation`.
import type { AccessRule } from '@gantry/runtime';
import type { FastifyInstance } from 'fastify';
import { z } from 'zod';

export interface RouteDocumentation {
  operationId: string;
  summary: string;
  query?: z.ZodObject;
  /** By media type. */
  body?: Record<string, z.ZodType>;
  /** Absent for an answer without a body. */
  response?: z.ZodType;
  /** Default: application/json. */
  responseType?: string;
  /** Default: 200. */
  status?: number;
}

declare module 'fastify' {
  interface FastifyContextConfig {
    documentation?: RouteDocumentation;
  }
}

interface DocumentedRoute extends RouteDocumentation {
  method: string;
  url: string;
  access?: AccessRule;
}

function schemaOf(schema: z.ZodType) {
  const { $schema: _dialect, ...rest } = z.toJSONSchema(schema, { io: 'input' });
  return rest;
}

const content = (schemas: Record<string, z.ZodType>) =>
  Object.fromEntries(
    Object.entries(schemas).map(([type, one]) => [type, { schema: schemaOf(one) }]),
  );

function parametersOf({ url, query }: DocumentedRoute) {
  const inPath = [...url.matchAll(/:(\w+)/g)].map(([, name]) => ({
    name,
    in: 'path',
    required: true,
    schema: { type: 'string', pattern: '^[A-Za-z0-9][A-Za-z0-9.-]{0,63}$' },
  }));
  const { properties = {}, required = [] } = query ? schemaOf(query) : {};
  const inQuery = Object.entries(properties).map(([name, schema]) => ({
    name,
    in: 'query',
    required: required.includes(name),
    schema,
  }));
  return [...inPath, ...inQuery];
}

function scopeOf(access: AccessRule | undefined): string[] {
  if (typeof access !== 'object') return [];
  if ('operations' in access) return [`gantry/operations.${access.operations}`];
  const level = access.patientScoped ? 'patient' : 'user';
  return [`${level}/${access.resourceType}.${access.interaction}`];
}

function operationOf(route: DocumentedRoute) {
  const { operationId, summary, body, response, access } = route;
  const { status = 200, responseType = 'application/json' } = route;
  const problem = { $ref: '#/components/responses/Problem' };
  return {
    operationId,
    summary,
    security: access === 'public' ? [] : [{ bearer: scopeOf(access) }],
    parameters: parametersOf(route),
    requestBody: body && { required: true, content: content(body) },
    responses: {
      [status]: {
        description: summary,
        content: response && content({ [responseType]: response }),
      },
      431: { description: 'The URL and the headers are too long.' },
      '4XX': problem,
      503: problem,
    },
  };
}

function documentOf(routes: DocumentedRoute[], baseUrl: string) {
  const paths: Record<string, Record<string, unknown>> = {};
  for (const route of routes) {
    const path = route.url.replace(/:(\w+)/g, '{$1}');
    paths[path] = { ...paths[path], [route.method.toLowerCase()]: operationOf(route) };
  }
  const text = z.string();
  const problem = z.object({ type: text, title: text, status: z.int(), detail: text });
  return {
    openapi: '3.1.0',
    info: { title: 'Gantry hospital API', version: '1' },
    servers: [{ url: baseUrl }],
    paths,
    components: {
      securitySchemes: { bearer: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' } },
      responses: {
        Problem: {
          description: 'A problem, as in RFC 9457.',
          content: content({ 'application/problem+json': problem }),
        },
      },
    },
  };
}

/** Call it before any route is added. */
export function serveOpenApi(app: FastifyInstance): void {
  const routes: DocumentedRoute[] = [];
  app.addHook('onRoute', ({ method, url, config }) => {
    if (!config?.documentation || method === 'HEAD') return;
    routes.push({ ...config.documentation, method: String(method), url, access: config.access });
  });
  const documentation = {
    operationId: 'getOpenApi',
    summary: 'This document',
    response: z.looseObject({ openapi: z.string() }),
  };
  app.get('/v1/openapi.json', { config: { access: 'public', documentation } }, async (request) =>
    documentOf(routes, request.baseUrl),
  );
}
