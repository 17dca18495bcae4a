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
import { storedBytes } from '../deliver/open.ts';
import { asHttpError } from '../dicomweb/errors.ts';
import { sendBody } from '../dicomweb/http/respond.ts';
import { holdReasons } from '../filing/hold-reasons.ts';
import type { Reassignment } from '../filing/ruling.ts';
import { type Case, filesOfCase, findCase, listCases } from '../index/cases.ts';
import { dismissCase, releaseCase } from '../quarantine/decide.ts';
import type { WorklistClient } from '../worklist/client.ts';

const BASE = '/archive/v1/quarantine';

const text = (max: number) =>
  z
    .string()
    .max(max)
    .regex(/^[^\\\p{Cc}]*$/u, 'must be plain text');
const comment = z.strictObject({ comment: text(1024).optional() });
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
    patient: z.strictObject({
      id: text(64).min(1),
      issuer: text(64).default(defaultIssuer),
      name: text(194).optional(),
      birthDate: z
        .string()
        .regex(/^\d{8}$/, 'must be YYYYMMDD')
        .optional(),
      sex: z.enum(['M', 'F', 'O']).optional(),
    }),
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

  async function open(request: FastifyRequest) {
    const { id } = params.parse(request.params);
    const found = await findCase(database, id);
    if (!found)
      throw new HttpError(404, `the quarantine has no case ${id}: it may be settled already`);
    noteAccess(request, found);
    return { id, found, files: await filesOfCase(database, found) };
  }

  async function settle(request: FastifyRequest, reason: string, target?: Reassignment) {
    const decision = { ...(await open(request)), audit: request.audit, reason, target };
    return releaseCase(context, worklist, decision).catch(asHttpError);
  }

  http.get(BASE, OPERATIONS_READ, async (request, reply) => {
    const { after = 0, cursor = after, limit, ...query } = filter.parse(request.query);
    const cases = await listCases(database, query, cursor, limit);
    for (const found of cases) noteAccess(request, found);
    return { cases, after: nextPage(reply, cases, limit, ({ id }) => id) };
  });

  http.get(`${BASE}/:id`, OPERATIONS_READ, async (request) => {
    const { found, files } = await open(request);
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
    const { id, found, files } = await open(request);
    const file = found.visible ? files[0] : files.find(({ key }) => key === id);
    if (!file) throw new HttpError(404, `the quarantine has no image ${id}`);
    request.audit.kind = 'instances-accessed';
    request.audit.entities.push({ type: 'instance', id: file.sopInstanceUid });
    return sendBody(context.log, reply, {
      contentType: 'application/dicom',
      body: storedBytes(context, file),
    }).catch(asHttpError);
  });

  const because = (action: string, why?: string) => (why ? `${action}: ${why}` : action);

  http.post(`${BASE}/:id/release`, OPERATIONS_WRITE, (request) => {
    const body = comment.parse(request.body ?? {});
    return settle(request, because('released from quarantine', body.comment));
  });

  http.post(`${BASE}/:id/reassign`, OPERATIONS_WRITE, (request) => {
    const body = reassignment(site.current.spec.issuerOfPatientId).parse(request.body ?? {});
    return settle(request, because('reassigned from quarantine', body.comment), body);
  });

  http.post(`${BASE}/:id/dismiss`, OPERATIONS_WRITE, async (request) => {
    const reason = because('dismissed', comment.parse(request.body ?? {}).comment);
    const { found, files } = await open(request);
    Object.assign(request.audit, { kind: 'instances-quarantined', action: 'U', reason });
    return { instances: await dismissCase(context, found, files) };
  });
}
