import {
  HttpError,
  loadPatients,
  OPERATIONS_READ,
  patientResourceId,
  type Queryable,
  type RequestAudit,
  type ServiceContext,
  type Sql,
  sql,
  traceIdOf,
} from '@gantry/runtime';
import { z } from 'zod';
import { patientObject } from '../filing/study.ts';

const value = z
  .string()
  .min(1)
  .max(256)
  .regex(/^[^\0]*$/)
  .optional();

const search = z
  .strictObject({
    accessionNumber: value,
    patientId: value,
    orderId: value,
    limit: z.coerce.number().int().min(1).max(200).default(50),
  })
  .refine((query) => query.accessionNumber ?? query.patientId ?? query.orderId, {
    path: ['query'],
    error: 'give accessionNumber, patientId or orderId',
  });

interface Progress {
  studyInstanceUid: string;
  patientResourceId: string;
  traceparent: string;
}

function studies(database: Queryable, condition: Sql, limit: number) {
  return database.query<Progress>(sql`
    SELECT
      st.uid AS "studyInstanceUid", st.accession_number AS "accessionNumber", st.description,
      st.date, st.order_id AS "orderId", st.traceparent, p.fhir_id AS "patientResourceId",
      ${patientObject} AS patient,
      (SELECT count(*) FROM quarantine WHERE study_uid = st.uid AND NOT dismissed) AS quarantined,
      (SELECT coalesce(json_agg(listed ORDER BY number, "firstReceivedAt"), '[]') FROM (
        SELECT
          se.uid AS "seriesInstanceUid", se.modality, se.number, se.description,
          se.calling_ae_title AS "callingAeTitle", count(*) AS instances, sum(i.size) AS bytes,
          array_agg(DISTINCT i.sop_class_uid) AS "sopClassUids",
          (array_agg(i.uid ORDER BY i.number, i.key))[1] AS "firstInstanceUid",
          min(i.received_at) AS "firstReceivedAt", max(i.received_at) AS "lastReceivedAt",
          count(i.committed_at) AS committed, max(i.committed_at) AS "lastCommittedAt",
          count(i.signature) AS signed, count(i.sign_at) AS "awaitingSignature",
          count(i.corrections) AS corrected, se.announce_at IS NULL AS announced
        FROM series se JOIN instances i ON i.series_key = se.key
        WHERE se.study_key = st.key GROUP BY se.key) listed) AS series
    FROM studies st JOIN patients p ON p.key = st.patient_key
    WHERE ${condition} ORDER BY st.key DESC LIMIT ${limit}`);
}

/** How far each study has come: received, announced, committed, signed. */
export function registerProgress({ http, database, site }: ServiceContext): void {
  const present = (audit: RequestAudit, { traceparent, ...study }: Progress) => {
    audit.patientIds.add(study.patientResourceId);
    audit.entities.push({ type: 'study', id: study.studyInstanceUid });
    return { ...study, traceId: traceIdOf({ traceparent }) };
  };

  http.get('/archive/v1/studies', OPERATIONS_READ, async (request) => {
    const { accessionNumber, patientId, orderId, limit } = search.parse(request.query);
    const patients = await loadPatients(database, site.current.spec, patientId ? [patientId] : []);
    const holders = patients
      .withId(patientId ?? '')
      .map(({ identity }) => patientResourceId(identity));
    const conditions = [
      accessionNumber && sql`st.accession_number = ${accessionNumber}`,
      orderId && sql`st.order_id = ${orderId} AND st.order_id <> ''`,
      patientId && sql`(p.id = ${patientId} OR p.fhir_id = ANY (${holders}))`,
    ];
    const found = await studies(database, sql.join(conditions.filter(Boolean), ' AND '), limit);
    return { studies: found.map((study) => present(request.audit, study)) };
  });

  http.get('/archive/v1/studies/:uid', OPERATIONS_READ, async (request) => {
    const { uid } = z.object({ uid: value.unwrap() }).parse(request.params);
    const [found] = await studies(database, sql`st.uid = ${uid}`, 1);
    if (!found)
      throw new HttpError(404, 'the archive shows no such study; it may be in quarantine');
    return present(request.audit, found);
  });
}
