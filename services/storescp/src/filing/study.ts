import { type DataSet, Tag } from '@gantry/dicom';
import { comparable } from '@gantry/dicom/matching';
import type { Identity, NamedPatient } from '@gantry/identity';
import { type Sql, sql, type TraceContext, type Transaction } from '@gantry/runtime';
import {
  integerOf,
  jsonb,
  readLeniently,
  seriesAttributes,
  studyAttributes,
} from '../catalog/attributes.ts';
import { textOf } from '../corrections/patient-changes.ts';
import type { Image } from '../ingest/image.ts';
import type { Order } from '../orders/orders.ts';

export interface StudyRow extends TraceContext {
  key: number;
  patientKey: number;
  /** As the index shows them. */
  patient: NamedPatient;
  cameWith: Identity | null;
  orderId: string;
  encounterId: string;
  callingAeTitle: string;
  hasClaims: boolean;
}

/** A `NamedPatient`, over `patients p`. */
export const patientObject = sql`json_build_object(
  'id', p.id, 'issuer', p.issuer, 'name', p.name, 'birthDate', p.birth_date, 'sex', p.sex)`;

/** Its name is that of format 1, so that replicas of both releases take the same lock. */
const FACTS = 'withdrawals';

/**
 * Whoever changes patients, orders or withdrawn steps holds this alone, and whoever files by them
 * shares it. So neither an image nor a fact can miss the other.
 */
export async function lockFacts(transaction: Transaction, to: 'read' | 'change'): Promise<void> {
  if (to === 'change') return transaction.lock(FACTS);
  await transaction.query(sql`
    SELECT pg_advisory_xact_lock_shared(hashtextextended(current_schema() || '/' || ${FACTS}, 0))`);
}

/** Keeps all other filing into the study waiting until the commit. */
export async function lockStudy(transaction: Transaction, uid: string) {
  await transaction.lock(`study/${uid}`);
  const rows = await transaction.query<StudyRow>(sql`
    SELECT st.key, st.patient_key AS "patientKey", st.came_with AS "cameWith", st.order_id AS "orderId",
      st.encounter_id AS "encounterId", st.calling_ae_title AS "callingAeTitle",
      st.has_claims AS "hasClaims", st.traceparent, st.tracestate,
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

const orElse = (column: Sql, value: string) => sql`coalesce(nullif(${column}, ''), ${value})`;

/** The attributes that have a value stay, and the others take what an image has. */
const filledWith = (column: Sql, given: unknown) => sql`
  ${column} || ${jsonb(given)}::jsonb || (
    SELECT coalesce(jsonb_object_agg(tag, element), '{}')
    FROM jsonb_each(${column}) AS known (tag, element) WHERE element ? 'Value')`;

/** An image fills in what its study lacks, and never empties or changes a value. */
export async function describeStudy(
  transaction: Transaction,
  key: number,
  dataSet: DataSet,
): Promise<void> {
  const text = (tag: number) => textOf(dataSet, tag);
  const attributes = filledWith(sql`attributes`, studyAttributes(dataSet));
  await transaction.query(sql`
    UPDATE studies SET
      date = ${orElse(sql`date`, comparable('DA', text(Tag.StudyDate))[0] ?? '')},
      time = ${orElse(sql`time`, text(Tag.StudyTime).slice(0, 32))},
      accession_number = ${orElse(sql`accession_number`, text(Tag.AccessionNumber))},
      study_id = ${orElse(sql`study_id`, text(Tag.StudyID))},
      description = ${orElse(sql`description`, text(Tag.StudyDescription))},
      referring_physician_name = ${orElse(sql`referring_physician_name`, text(Tag.ReferringPhysicianName))},
      attributes = ${attributes}
    WHERE key = ${key} AND attributes <> ${attributes}`);
}

function seriesFilledWith(dataSet: DataSet): Sql {
  const text = (tag: number) => textOf(dataSet, tag);
  return sql`
    modality = ${orElse(sql`series.modality`, text(Tag.Modality))},
    number = coalesce(series.number, ${integerOf(dataSet, Tag.SeriesNumber)}),
    description = ${orElse(sql`series.description`, text(Tag.SeriesDescription))},
    body_part = ${orElse(sql`series.body_part`, text(Tag.BodyPartExamined))},
    attributes = ${filledWith(sql`series.attributes`, seriesAttributes(dataSet))}`;
}

/** Creates the series or fills in what it lacks, and locks it either way. */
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
    ON CONFLICT (study_key, uid) DO UPDATE SET traceparent = excluded.traceparent, ${seriesFilledWith(dataSet)}
    RETURNING key, epoch`);
  if (!row) throw new Error('a series was not inserted');
  return row;
}

/** After images have left a study, nothing of theirs, such as a weight or another ID, stays with it. */
export async function redescribeStudy(transaction: Transaction, key: number): Promise<void> {
  const samples = await transaction.query<{ seriesKey: number; key: number }>(sql`
    WITH study AS (
      UPDATE studies SET (date, time, accession_number, study_id, description, referring_physician_name, attributes)
        = ('', '', '', '', '', '', '{}') WHERE key = ${key}
    ), emptied AS (
      UPDATE series SET (modality, number, description, body_part, attributes) = ('', NULL, '', '', '{}'),
        epoch = epoch + 1, announce_at = coalesce(announce_at, now())
      WHERE study_key = ${key} RETURNING key)
    SELECT series_key AS "seriesKey", unnest(ARRAY[min(key), max(key)]) AS key
    FROM instances WHERE series_key IN (SELECT key FROM emptied) GROUP BY series_key, claim_key ORDER BY 2`);
  for (const sample of samples) {
    const [row] = await transaction.query<{ metadata: string }>(
      sql`SELECT metadata FROM instances WHERE key = ${sample.key}`,
    );
    const dataSet = readLeniently(JSON.parse(row?.metadata ?? '{}'));
    await describeStudy(transaction, key, dataSet);
    await transaction.query(
      sql`UPDATE series SET ${seriesFilledWith(dataSet)} WHERE key = ${sample.seriesKey}`,
    );
  }
}
