import type { Queryable } from '@gantry/runtime';
import { sql } from '@gantry/runtime';
import { JobKinds } from '../job-kinds.ts';
import { awaitsSignature, signatureOf } from '../stored-object.ts';
import { patientObject } from '../studies.ts';

export interface StudyProgress {
  key: number;
  studyInstanceUid: string;
  patientResourceId: string;
  traceparent: string;
}

export interface ProgressFilter {
  uid?: string;
  accessionNumber?: string;
  orderId?: string;
  patientId?: string;
  /** The FHIR ids of those who have that patient ID among their others. */
  holders?: string[];
  cursor?: number;
  limit: number;
}

/** How far each study has come, the newest first. */
export function studyProgress(database: Queryable, filter: ProgressFilter) {
  const { uid, accessionNumber, orderId, patientId, holders = [], cursor, limit } = filter;
  const conditions = [
    uid && sql`st.uid = ${uid}`,
    accessionNumber && sql`st.accession_number = ${accessionNumber}`,
    orderId && sql`st.order_id = ${orderId} AND st.order_id <> ''`,
    patientId && sql`(p.id = ${patientId} OR p.fhir_id = ANY (${holders}))`,
    cursor && sql`st.key < ${cursor}`,
  ];
  return database.query<StudyProgress>(sql`
    SELECT
      st.key, st.uid AS "studyInstanceUid", st.accession_number AS "accessionNumber", st.description,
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
          count(${signatureOf}) AS signed, count(*) FILTER (WHERE ${awaitsSignature}) AS "awaitingSignature",
          count(i.corrections) AS corrected,
          NOT EXISTS (SELECT FROM jobs WHERE kind = ${JobKinds.Announce} AND subject = se.uid) AS announced
        FROM series se JOIN instances i ON i.series_key = se.key
        WHERE se.study_key = st.key GROUP BY se.key) listed) AS series
    FROM studies st JOIN patients p ON p.key = st.patient_key
    WHERE ${sql.join(conditions.filter(Boolean), ' AND ')} ORDER BY st.key DESC LIMIT ${limit}`);
}
