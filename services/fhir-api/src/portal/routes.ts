import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { requireGrant } from '../access/reach.ts';
import { keepBodiesRaw } from '../formats/media.ts';
import {
  FHIR_JSON,
  fhirResource,
  nextUrl,
  paging,
  pagingQuery,
  sendJson,
} from '../hospital/shapes.ts';
import { read } from '../interactions/read.ts';
import { searchTypes } from '../interactions/search.ts';
import { answerHeaders } from '../rest/http.ts';
import { nextLink } from '../session/bundles.ts';
import { callOf, type Server } from '../session/session.ts';
import { consentRoutes } from './consents.ts';
import { patientAccess, patientSession } from './patient-session.ts';

/** The first type of a list is needed; a second is added if the token has its scope. */
const lists = [
  ['encounters', 'listMyEncounters', 'Encounter'],
  ['observations', 'listMyObservations', 'Observation'],
  ['medications', 'listMyMedications', 'MedicationRequest', 'MedicationAdministration'],
  ['imaging-studies', 'listMyImagingStudies', 'ImagingStudy'],
  ['consents', 'listMyConsents', 'Consent'],
] as const;

const query = z.strictObject(paging);

export function portalRoutes(app: FastifyInstance, server: Server): void {
  keepBodiesRaw(app);
  consentRoutes(app, server);

  const me = {
    access: patientAccess('Patient', 'r'),
    documentation: {
      operationId: 'getMe',
      summary: "The token's Patient",
      response: fhirResource('Patient'),
      responseType: FHIR_JSON,
    },
  };
  app.get('/portal/v1/me', { config: me }, async (request, reply) => {
    const { session, patientId } = patientSession(server, request);
    const ifNoneMatch = request.headers['if-none-match'];
    const answer = await read(session, callOf({ type: 'Patient', id: patientId, ifNoneMatch }));
    reply.code(answer.status).headers(answerHeaders(answer));
    return answer.resource ? sendJson(reply, answer.resource, FHIR_JSON) : reply.send();
  });

  for (const [name, operationId, type, ...others] of lists) {
    const documentation = {
      operationId,
      summary: `The patient's ${name.replace('-', ' ')}, last changed first`,
      query,
      response: fhirResource('Bundle'),
      responseType: FHIR_JSON,
    };
    const config = { access: patientAccess(type, 's'), documentation };
    app.get(`/portal/v1/me/${name}`, { config }, async (request, reply) => {
      const { session } = patientSession(server, request);
      requireGrant(session.access, type, 's');
      const types = [type, ...others].filter((one) => session.access.principal.grant(one, 's'));
      const search = pagingQuery(query.parse(request.query));
      search.set('_sort', '-_lastUpdated');
      const { resource } = await searchTypes(session, callOf({ query: search }), types);
      const next = nextUrl(reply, nextLink(resource));
      const self = { relation: 'self', url: request.baseUrl + request.url };
      const link = next ? [self, { relation: 'next', url: next }] : [self];
      return sendJson(reply, { ...resource, link }, FHIR_JSON);
    });
  }
}
