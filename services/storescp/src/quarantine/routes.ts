import {
  type AuditEntry,
  HttpError,
  OPERATIONS_READ,
  OPERATIONS_WRITE,
  patientResourceId,
  type ServiceContext,
  type Sql,
  sql,
} from '@gantry/runtime';
import { uid } from '@gantry/site';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { imageName, recordDecision } from '../files/decisions.ts';
import type { WorklistClient } from '../orders/worklist-client.ts';
import { type Case, doubtedImages, inCase, listCases, readCase } from './cases.ts';
import { holdReasons } from './reasons.ts';
import { type HeldFile, heldColumns, type Refiling, readHeldImage, refile } from './refile.ts';
import { makeRuling, type Reassignment } from './ruling.ts';
import { hide, keepInChart } from './visible-cases.ts';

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
  after: z.coerce.number().int().min(0).default(0),
  limit: z.coerce.number().int().min(1).max(1000).default(100),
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
  const { http, database, site, blobs } = context;

  function noteAccess({ audit }: FastifyRequest, { patient, studyInstanceUid }: Case): void {
    const issuer = patient.issuer || site.current.spec.issuerOfPatientId;
    if (patient.id) audit.patientIds.add(patientResourceId({ id: patient.id, issuer }));
    audit.entities.push({ type: 'study', id: studyInstanceUid });
  }

  async function open(request: FastifyRequest) {
    const { id } = params.parse(request.params);
    const found = await readCase(database, id);
    noteAccess(request, found);
    const files = await filesOf(
      found.visible
        ? sql`${doubtedImages} WHERE c.case_id = ${id}`
        : sql`quarantine i WHERE ${inCase(id)}`,
    );
    return { id, found, files };
  }

  const filesOf = (rows: Sql) =>
    database.query<HeldFile & { uid: string; sopClassUid: string }>(sql`
      SELECT ${heldColumns}, i.uid, i.sop_class_uid AS "sopClassUid" FROM ${rows} ORDER BY i.key`);

  async function settle(request: FastifyRequest, reason: string, wish?: Reassignment) {
    const { found, files: listed } = await open(request);
    const { audit } = request;
    const decision = (studyInstanceUid: string): AuditEntry => ({
      ...{ ...audit, kind: 'instances-corrected', action: 'U', reason },
      entities: [
        { type: 'study', id: studyInstanceUid },
        { type: 'series', id: found.seriesInstanceUid, details: { instances: `${listed.length}` } },
      ],
    });
    if (found.visible && !wish) {
      return database.transaction(async (transaction) => {
        transaction.audit(decision(found.studyInstanceUid));
        return { instances: listed.length, ...(await keepInChart(context, transaction, found)) };
      });
    }
    if (!listed[0]) return { instances: 0 };
    const made = await makeRuling(context, worklist, await readHeldImage(context, listed[0]), wish);
    const isDuplicate = found.reason === 'differing-duplicate' || found.reason === 'replaced';
    const ruling = { ...made.ruling, ...(isDuplicate && { once: true as const }) };
    audit.patientIds.add(patientResourceId(ruling.patient));
    const files = found.visible
      ? await filesOf(sql`quarantine i WHERE key = ANY (${await hide(context, found)})`)
      : listed;
    for (const [index, held] of files.entries()) {
      // With the first image, so that no crash leaves a decision out of the trail.
      const onFiled: Refiling['onFiled'] = (transaction) =>
        index === 0 && transaction.audit(decision(ruling.studyInstanceUid));
      await refile(context, {
        held,
        image: await readHeldImage(context, held),
        ...made,
        ruling,
        onFiled,
      });
    }
    return { instances: files.length, ...made.ruling };
  }

  http.get(BASE, OPERATIONS_READ, async (request) => {
    const { after, limit, dismissed, ...query } = filter.parse(request.query);
    const conditions = [
      sql`dismissed = ${dismissed}`,
      query.reason && sql`reason = ${query.reason}`,
      query.studyInstanceUid && sql`study_uid = ${query.studyInstanceUid}`,
      query.accessionNumber && sql`accession_number = ${query.accessionNumber}`,
      query.patientId && sql`received_patient ->> 'id' = ${query.patientId}`,
    ];
    const cases = await listCases(
      database,
      sql.join(conditions.filter(Boolean), ' AND '),
      after,
      limit,
    );
    for (const found of cases) noteAccess(request, found);
    return { cases, after: cases.length === limit ? cases.at(-1)?.id : undefined };
  });

  http.get(`${BASE}/:id`, OPERATIONS_READ, async (request) => {
    const { found, files } = await open(request);
    const images = files.map(({ key, uid, sopClassUid, size, receivedAt }) => ({
      ...{
        id: found.visible ? undefined : key,
        sopInstanceUid: uid,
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
    request.audit.entities.push({ type: 'instance', id: file.uid });
    return reply.type('application/dicom').send(await blobs.read(file.blobKey));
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
    if (found.visible) return { instances: (await hide(context, found)).length };
    const images = files.map((file) => imageName(file.uid, file.receivedSha256));
    await recordDecision(blobs, { images, held: { ...found, dismissed: true } });
    await database.query(sql`
      UPDATE quarantine SET dismissed = true, retry = false
      WHERE key = ANY(${files.map(({ key }) => key)})`);
    return { instances: files.length };
  });
}
