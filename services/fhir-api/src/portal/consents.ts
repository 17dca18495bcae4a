import { HttpError } from '@gantry/runtime';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { z } from 'zod';
import { isObject } from '../formats/json.ts';
import { parseBody } from '../formats/media.ts';
import { isId, referenceTo } from '../formats/references.ts';
import { FHIR_JSON, fhirResource, sendJson } from '../hospital/shapes.ts';
import { createOrUpdate, patch } from '../interactions/write.ts';
import { answerHeaders } from '../rest/http.ts';
import { type Answer, callOf, type Server, writing } from '../session/session.ts';
import { patientAccess, patientSession } from './patient-session.ts';

const inactive = z.literal('inactive');
const mergePatch = z.strictObject({ status: inactive });
const jsonPatch = z
  .array(z.strictObject({ op: z.literal('replace'), path: z.literal('/status'), value: inactive }))
  .length(1);

const newConsent = z
  .looseObject({
    resourceType: z.literal('Consent'),
    status: z.enum(['draft', 'active']),
    decision: z.enum(['permit', 'deny']).optional(),
  })
  .describe("A FHIR R5 Consent. Its subject, if it is left out, is the token's patient.");

function send(reply: FastifyReply, answer: Answer) {
  reply.code(answer.status).headers(answerHeaders(answer));
  return sendJson(
    reply,
    answer.resource ?? { resourceType: 'Consent', status: 'inactive' },
    FHIR_JSON,
  );
}

export function consentRoutes(app: FastifyInstance, server: Server): void {
  const consent = { response: fhirResource('Consent'), responseType: FHIR_JSON };
  const give = {
    access: patientAccess('Consent', 'c'),
    documentation: {
      ...consent,
      operationId: 'giveConsent',
      summary: 'Records a Consent',
      body: { 'application/json': newConsent, [FHIR_JSON]: newConsent },
      status: 201,
    },
  };
  app.post('/portal/v1/me/consents', { config: give }, async (request, reply) => {
    const { session, patientId } = patientSession(server, request);
    const given = parseBody(request);
    const defaults = { resourceType: 'Consent', subject: referenceTo('Patient', patientId) };
    const body = isObject(given) ? { ...defaults, ...given } : given;
    const call = callOf({ method: 'POST', type: 'Consent', body });
    return send(reply, await writing(session, (within) => createOrUpdate(within, call)));
  });

  const withdraw = {
    access: patientAccess('Consent', 'u'),
    documentation: {
      ...consent,
      operationId: 'withdrawConsent',
      summary: 'Withdraws a Consent',
      body: {
        'application/json': mergePatch,
        'application/merge-patch+json': mergePatch,
        'application/json-patch+json': jsonPatch,
      },
    },
  };
  type Request = { Params: { consentId: string } };
  const url = '/portal/v1/me/consents/:consentId';
  app.patch<Request>(url, { config: withdraw }, async (request, reply) => {
    const { session } = patientSession(server, request);
    const { consentId } = request.params;
    if (!isId(consentId)) throw new HttpError(404, 'there is no such Consent');
    if (!mergePatch.or(jsonPatch).optional().safeParse(parseBody(request)).success) {
      throw new HttpError(422, 'a Consent can only be withdrawn here: send {"status":"inactive"}');
    }
    const call = callOf({
      method: 'PATCH',
      type: 'Consent',
      id: consentId,
      body: [{ op: 'add', path: '/status', value: 'inactive' }],
      ifMatch: request.headers['if-match'],
    });
    return send(reply, await writing(session, (within) => patch(within, call)));
  });
}
