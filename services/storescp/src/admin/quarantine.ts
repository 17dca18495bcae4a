import {
  HttpError,
  nextPage,
  numberCursor,
  OPERATIONS_READ,
  OPERATIONS_WRITE,
  pageLimit,
  patientResourceId,
  type ServiceContext,
} from '@gantry/runtime';
import { uid } from '@gantry/site';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { deleteCase, dismissCase, releaseCase } from '../changes/rulings.ts';
import { storedBytes } from '../deliver/open.ts';
import { asHttpError } from '../dicomweb/errors.ts';
import { sendBody } from '../dicomweb/http/respond.ts';
import { holdReasons } from '../filing/hold-reasons.ts';
import { type Case, filesOfCase, findCase, listCases } from '../index/cases.ts';
import type { WorklistClient } from '../worklist/client.ts';
import { describedPatient, text } from './fields.ts';

const BASE = '/archive/v1/quarantine';

const comment = z.strictObject({
  comment: text(1024).optional(),
  wholeStudy: z.boolean().optional(),
  dryRun: z.boolean().optional(),
});
const params = z.object({ id: z.coerce.number().int().positive() });
const filter = z.strictObject({
  studyInstanceUid: text(64).optional(),
  accessionNumber: text(256).optional(),
  patientId: text(256).optional(),
  reason: z.enum(holdReasons).optional(),
  dismissed: z.stringbool().default(false),
  limit: pageLimit(),
  cursor: numberCursor,
  after: numberCursor,
});

function reassignment(defaultIssuer: string) {
  return comment.extend({
    patient: describedPatient(defaultIssuer),
    studyInstanceUid: uid.optional(),
    accessionNumber: text(16).optional(),
  });
}

export function registerQuarantine(context: ServiceContext, worklist: WorklistClient): void {
  const { http, database, site } = context;

  function noteAccess({ audit }: FastifyRequest, { patient, studyInstanceUid }: Case): void {
    const issuer = patient.issuer || site.current.spec.issuerOfPatientId;
    if (patient.id) audit.patientIds.add(patientResourceId({ id: patient.id, issuer }));
    audit.entities.push({ type: 'study', id: studyInstanceUid });
  }

  async function caseOf(request: FastifyRequest) {
    const { id } = params.parse(request.params);
    const found = await findCase(database, id);
    if (!found)
      throw new HttpError(404, `the quarantine has no case ${id}: it may be settled already`);
    noteAccess(request, found);
    return { id, found };
  }

  async function decisionOf(
    request: FastifyRequest,
    action: string,
    body: z.infer<typeof comment>,
  ) {
    const { found } = await caseOf(request);
    const reason = body.comment ? `${action}: ${body.comment}` : action;
    const { wholeStudy, dryRun } = body;
    return { found, reason, agent: request.audit.agent, wholeStudy, dryRun };
  }

  http.get(BASE, OPERATIONS_READ, async (request, reply) => {
    const { after = 0, cursor = after, limit, ...query } = filter.parse(request.query);
    const cases = await listCases(database, query, cursor, limit);
    for (const found of cases) noteAccess(request, found);
    return { cases, after: nextPage(reply, cases, limit, ({ id }) => id) };
  });

  http.get(`${BASE}/:id`, OPERATIONS_READ, async (request) => {
    const { found } = await caseOf(request);
    const files = await filesOfCase(database, found);
    const images = files.map(({ key, sopInstanceUid, sopClassUid, size, receivedAt }) => ({
      ...{
        id: found.visible ? undefined : key,
        sopInstanceUid,
        sopClassUid,
        size,
        receivedAt,
      },
    }));
    return { ...found, images };
  });

  http.get(`${BASE}/:id/file`, OPERATIONS_WRITE, async (request, reply) => {
    const { id, found } = await caseOf(request);
    const files = await filesOfCase(database, found);
    const file = found.visible ? files[0] : files.find(({ key }) => key === id);
    if (!file) throw new HttpError(404, `the quarantine has no image ${id}`);
    request.audit.kind = 'instances-accessed';
    request.audit.entities.push({ type: 'instance', id: file.sopInstanceUid });
    return sendBody(context.log, reply, {
      contentType: 'application/dicom',
      body: storedBytes(context, file),
    }).catch(asHttpError);
  });

  const plainly = (request: FastifyRequest, action: string) =>
    decisionOf(request, action, comment.parse(request.body ?? {}));

  http.post(`${BASE}/:id/release`, OPERATIONS_WRITE, async (request) =>
    releaseCase(context, worklist, await plainly(request, 'released from quarantine')).catch(
      asHttpError,
    ),
  );

  http.post(`${BASE}/:id/reassign`, OPERATIONS_WRITE, async (request) => {
    const body = reassignment(site.current.spec.issuerOfPatientId).parse(request.body ?? {});
    const decision = await decisionOf(request, 'reassigned from quarantine', body);
    const result = await releaseCase(context, worklist, decision, body).catch(asHttpError);
    if (result.patient) request.audit.patientIds.add(patientResourceId(result.patient));
    return result;
  });

  http.post(`${BASE}/:id/dismiss`, OPERATIONS_WRITE, async (request) =>
    dismissCase(context, await plainly(request, 'dismissed')),
  );

  http.post(`${BASE}/:id/delete`, OPERATIONS_WRITE, async (request) =>
    deleteCase(context, await plainly(request, 'deleted from quarantine')),
  );
}
