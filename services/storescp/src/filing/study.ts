import { type DataSet, Tag } from '@gantry/dicom';
import { comparable } from '@gantry/dicom/matching';
import { sql, type TraceContext, type Transaction } from '@gantry/runtime';
import { integerOf, jsonb, seriesAttributes, studyAttributes } from '../catalog/attributes.ts';
import { textOf } from '../corrections/patient-changes.ts';
import type { Image } from '../ingest/image.ts';
import type { OrderAnswer } from '../orders/worklist-client.ts';

export interface StudyRow extends TraceContext {
  key: number;
  patientKey: number;
  orderId: string;
  callingAeTitle: string;
  reviewed: boolean;
}

const studyColumns = sql`
  key, patient_key AS "patientKey", order_id AS "orderId", calling_ae_title AS "callingAeTitle",
  reviewed, traceparent, tracestate`;

const WITHDRAWALS = sql`hashtextextended(current_schema() || '/withdrawals', 0)`;

/** Keeps all other filing into the study, and any withdrawal of a step, waiting until the commit. */
export async function lockStudy(transaction: Transaction, uid: string) {
  await transaction.query(sql`
    SELECT pg_advisory_xact_lock_shared(${WITHDRAWALS}),
           pg_advisory_xact_lock(hashtextextended(current_schema() || '/study/' || ${uid}, 0))`);
  const rows = await transaction.query<StudyRow>(sql`
    SELECT ${studyColumns} FROM studies WHERE uid = ${uid}`);
  return rows.at(0);
}

export async function lockAllStudies(transaction: Transaction): Promise<void> {
  await transaction.query(sql`SELECT pg_advisory_xact_lock(${WITHDRAWALS})`);
}

export interface NewStudy {
  image: Image;
  /** Corrected. */
  dataSet: DataSet;
  patientKey: number;
  order: OrderAnswer;
  trace: TraceContext;
  reviewed: boolean;
}

export async function insertStudy(transaction: Transaction, study: NewStudy): Promise<StudyRow> {
  const { image, dataSet } = study;
  const text = (tag: number) => textOf(dataSet, tag);
  const order = typeof study.order === 'string' ? undefined : study.order;
  const trace = order?.traceparent ? order : study.trace;
  // An order that was on its way to the worklist just now gets a second look.
  const checkInSeconds = order ? null : study.order === 'unreachable' ? 0 : 30;
  const [row] = await transaction.query<StudyRow>(sql`
    INSERT INTO studies (
      uid, patient_key, date, time, accession_number, study_id, description,
      referring_physician_name, attributes, calling_ae_title, order_id, encounter_id,
      traceparent, tracestate, order_check_at, reviewed)
    VALUES (
      ${image.studyInstanceUid}, ${study.patientKey},
      ${comparable('DA', text(Tag.StudyDate))[0] ?? ''}, ${text(Tag.StudyTime).slice(0, 32)},
      ${text(Tag.AccessionNumber)}, ${text(Tag.StudyID)}, ${text(Tag.StudyDescription)},
      ${text(Tag.ReferringPhysicianName)}, ${jsonb(studyAttributes(dataSet))},
      ${image.sender.callingAeTitle}, ${order?.orderId ?? ''}, ${order?.encounterId ?? ''},
      ${trace.traceparent}, ${trace.tracestate},
      now() + make_interval(secs => ${checkInSeconds}), ${study.reviewed})
    RETURNING ${studyColumns}`);
  if (!row) throw new Error('a study was not inserted');
  return row;
}

/** Creates the series or finds it, and locks it either way. */
export async function ensureSeries(
  transaction: Transaction,
  studyKey: number,
  image: Image,
  dataSet: DataSet,
  traceparent: string,
): Promise<{ key: number; epoch: number }> {
  const [row] = await transaction.query<{ key: number; epoch: number }>(sql`
    INSERT INTO series (
      uid, study_key, modality, number, description, body_part, attributes, calling_ae_title,
      traceparent)
    VALUES (
      ${image.seriesInstanceUid}, ${studyKey}, ${image.modality},
      ${integerOf(dataSet, Tag.SeriesNumber)}, ${textOf(dataSet, Tag.SeriesDescription)},
      ${textOf(dataSet, Tag.BodyPartExamined)}, ${jsonb(seriesAttributes(dataSet))},
      ${image.sender.callingAeTitle}, ${traceparent})
    ON CONFLICT (study_key, uid) DO UPDATE SET traceparent = excluded.traceparent
    RETURNING key, epoch`);
  if (!row) throw new Error('a series was not inserted');
  return row;
}
