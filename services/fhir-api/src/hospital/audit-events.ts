import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { objectsAt } from '../formats/json.ts';
import { isId } from '../formats/references.ts';
import { readAuditEvent, searchAuditEvents } from '../interactions/audit-events.ts';
import { nextLink } from '../session/bundles.ts';
import { callOf, type Server, sessionOf } from '../session/session.ts';
import {
  FHIR_JSON,
  fhirResource,
  listOfItems,
  nextUrl,
  paging,
  pagingQuery,
  resourceIdOf,
  sendJson,
} from './shapes.ts';

const time = (description: string) =>
  z
    .string()
    .min(4)
    .max(40)
    .meta({ description, examples: ['2024-03-09T10:00:00Z'] })
    .optional();

const query = z.strictObject({
  patient: resourceIdOf('Patient').optional(),
  from: time('The first date or time, in ISO 8601.'),
  to: time('The last date or time, in ISO 8601.'),
  ...paging,
});

/** For compliance roles: a patient's token does not pass these rules. */
export function auditEventRoutes(app: FastifyInstance, server: Server): void {
  const list = {
    access: { resourceType: 'AuditEvent', interaction: 's' },
    documentation: {
      operationId: 'listAuditEvents',
      summary: 'Audit events, newest first',
      query,
      response: listOfItems(fhirResource('AuditEvent')),
    },
  } as const;
  app.get('/v1/audit-events', { config: list }, async (request, reply) => {
    const { patient, from, to, ...page } = query.parse(request.query);
    const search = pagingQuery(page);
    if (patient) search.append('patient', patient);
    if (from) search.append('date', `ge${from}`);
    if (to) search.append('date', `le${to}`);
    const call = callOf({ query: search });
    const { resource } = await searchAuditEvents(sessionOf(server, request), call);
    const items = objectsAt(resource, 'entry', 'resource');
    return sendJson(reply, { items, next: nextUrl(reply, nextLink(resource)) });
  });

  const one = {
    access: { resourceType: 'AuditEvent', interaction: 'r' },
    documentation: {
      operationId: 'getAuditEvent',
      summary: 'One audit event',
      response: fhirResource('AuditEvent'),
      responseType: FHIR_JSON,
    },
  } as const;
  type Request = { Params: { eventId: string } };
  app.get<Request>('/v1/audit-events/:eventId', { config: one }, async (request, reply) => {
    const { eventId } = request.params;
    const call = callOf({ id: isId(eventId) ? eventId : '-' });
    const { resource = null } = await readAuditEvent(sessionOf(server, request), call);
    return sendJson(reply, resource, FHIR_JSON);
  });
}
