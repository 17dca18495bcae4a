import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { FHIR_PATH, type Server } from '../session/session.ts';
import { auditEventRoutes } from './audit-events.ts';
import { chargeRecordRoutes } from './charge-records.ts';
import { programmeRoutes } from './programmes.ts';

const paths = {
  openapi: '/v1/openapi.json',
  programmes: '/v1/programmes',
  chargeRecords: '/v1/charge-records',
  auditEvents: '/v1/audit-events',
  portal: '/portal/v1/me',
  fhir: `${FHIR_PATH}/metadata`,
  dicomweb: '/dicomweb',
  hl7Conformance: '/messaging/conformance.xml',
};

/** The hospital's own API, under /v1. */
export function hospitalRoutes(app: FastifyInstance, server: Server): void {
  const documentation = {
    operationId: 'getIndex',
    summary: "The site's name, and links to its APIs",
    response: z.object({ site: z.string(), links: z.record(z.string(), z.string()) }),
  };
  app.get('/v1', { config: { access: 'token', documentation } }, async ({ baseUrl }) => ({
    site: server.context.site.current.name,
    links: Object.fromEntries(Object.entries(paths).map(([name, path]) => [name, baseUrl + path])),
  }));
  programmeRoutes(app, server);
  chargeRecordRoutes(app, server);
  auditEventRoutes(app, server);
}
