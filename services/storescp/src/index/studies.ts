import type { DicomJson } from '@gantry/dicom';
import type { Identity, NamedPatient } from '@gantry/identity';
import type { Queryable } from '@gantry/runtime';
import { sql, type TraceContext, type Transaction } from '@gantry/runtime';
import type { Order } from '../filing/facts.ts';
import type { Image } from '../filing/image.ts';
import { queueAnnouncement } from './job-kinds.ts';

export interface StudyRow extends TraceContext {
  key: number;
  patientKey: number;
  /** As the index shows them. */
  patient: NamedPatient;
  cameWith: Identity | null;
  orderId: string;
  encounterId: string;
  callingAeTitle: string;
  accessionNumber: string;
  hasClaims: boolean;
}

/** A `NamedPatient`, over `patients p`. */
export const patientObject = sql`json_build_object(
  'id', p.id, 'issuer', p.issuer, 'name', p.name, 'birthDate', p.birth_date, 'sex', p.sex)`;

/** Keeps all other filing into the study waiting until the commit. */
export async function lockStudy(transaction: Transaction, uid: string) {
  await transaction.lock(`study/${uid}`);
  const rows = await transaction.query<StudyRow>(sql`
    SELECT st.key, st.patient_key AS "patientKey", st.came_with AS "cameWith", st.order_id AS "orderId",
      st.encounter_id AS "encounterId", st.calling_ae_title AS "callingAeTitle",
      st.accession_number AS "accessionNumber", st.has_claims AS "hasClaims", st.traceparent, st.tracestate,
      ${patientObject} AS patient
    FROM studies st JOIN patients p ON p.key = st.patient_key WHERE st.uid = ${uid}`);
  return rows.at(0);
}

export interface NewStudy {
  image: Image;
  patientKey: number;
  cameWith: Identity | undefined;
  order: Order | undefined;
  trace: TraceContext;
}

/** A study with no attributes, which `describeStudy` gives it. */
export async function insertStudy(
  transaction: Transaction,
  { image, order, cameWith, ...study }: NewStudy,
) {
  const { traceparent, tracestate } = order?.traceparent ? order : study.trace;
  const [row] = await transaction.query<{ key: number }>(sql`
    INSERT INTO studies (
      uid, patient_key, came_with, date, time, accession_number, study_id, description,
      referring_physician_name, attributes, calling_ae_title, order_id, encounter_id,
      traceparent, tracestate, has_claims)
    VALUES (
      ${image.studyInstanceUid}, ${study.patientKey}, ${cameWith ? JSON.stringify(cameWith) : null}::jsonb,
      '', '', '', '', '', '', '{}', ${image.sender.callingAeTitle}, ${order?.orderId ?? ''},
      ${order?.encounterId ?? ''}, ${traceparent}, ${tracestate}, true)
    RETURNING key`);
  if (!row) throw new Error('a study was not inserted');
  return { key: row.key, traceparent, tracestate };
}

export type Assignment = Pick<
  StudyRow,
  'patientKey' | 'cameWith' | 'orderId' | 'encounterId' | 'traceparent' | 'tracestate'
>;

/** Gives a study another patient or order, and has it announced. */
export async function assignStudy(
  transaction: Transaction,
  study: StudyRow,
  to: Assignment,
): Promise<void> {
  const series = await transaction.query<{ uid: string }>(sql`
    WITH assigned AS (
      UPDATE studies SET
        patient_key = ${to.patientKey}, came_with = ${to.cameWith && JSON.stringify(to.cameWith)}::jsonb,
        order_id = ${to.orderId}, encounter_id = ${to.encounterId},
        traceparent = ${to.traceparent}, tracestate = ${to.tracestate}
      WHERE key = ${study.key})
    UPDATE series SET
      epoch = epoch + 1,
      traceparent = CASE WHEN ${to.traceparent !== study.traceparent} THEN ${to.traceparent} ELSE traceparent END
    WHERE study_key = ${study.key} RETURNING uid`);
  for (const { uid } of series) queueAnnouncement(transaction, uid);
}

/** False if these are the facts that were last kept for the study. */
export async function markFactsKept(
  database: Queryable,
  uid: string,
  digest: Buffer,
): Promise<boolean> {
  const changed = await database.query(sql`
    INSERT INTO kept_facts AS old VALUES (${uid}, ${digest})
    ON CONFLICT (study_uid) DO UPDATE SET digest = excluded.digest WHERE old.digest <> excluded.digest
    RETURNING 1`);
  return changed.length > 0;
}

/** The study as it is now, which may change at once. Undefined if it has no visible image. */
export async function readStudy(database: Queryable, uid: string) {
  const rows = await database.query<{
    patient: NamedPatient;
    accessionNumber: string;
    attributes: DicomJson;
  }>(sql`
    SELECT ${patientObject} AS patient, st.accession_number AS "accessionNumber", st.attributes
    FROM studies st JOIN patients p ON p.key = st.patient_key WHERE st.uid = ${uid}`);
  return rows.at(0);
}
