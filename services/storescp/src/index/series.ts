import type { DicomJson } from '@gantry/dicom';
import type { NamedPatient } from '@gantry/identity';
import type { StoredInstance, StoredSeries, StoredStudy } from '@gantry/proto';
import type { Queryable, Sql, TraceContext, Transaction } from '@gantry/runtime';
import { sql } from '@gantry/runtime';
import type { Sender } from '../filing/policy.ts';
import type { StoredObject } from './stored-object.ts';
import { objectColumns, placedInstances } from './stored-object.ts';

/** One sequence for all events, so versions also rise when a study is emptied and filled again. */
export async function nextVersion(transaction: Transaction): Promise<number> {
  const [row] = await transaction.query<{ version: number }>(sql`
    SELECT nextval('event_versions') AS version`);
  if (!row) throw new Error('the sequence gave no version');
  return row.version;
}

interface SeriesRow extends NamedPatient, TraceContext {
  patientId: string;
  study: Omit<StoredStudy, 'startedAt'>;
  series: Omit<StoredSeries, 'instances' | 'startedAt' | 'laterality'>;
  studyAttributes: DicomJson;
  seriesAttributes: DicomJson;
  copiesKnown: boolean;
}

/** Every change to a series' study or patient also takes this lock. */
export async function lockSeries(transaction: Transaction, uid: string): Promise<number[]> {
  const rows = await transaction.query<{ key: number }>(sql`
    SELECT key FROM series WHERE uid = ${uid} ORDER BY key FOR NO KEY UPDATE`);
  return rows.map(({ key }) => key);
}

export async function readSeries(database: Queryable, key: number): Promise<SeriesRow> {
  const [row] = await database.query<SeriesRow>(sql`
    SELECT
      se.traceparent, st.tracestate, p.fhir_id AS "patientId",
      p.id, p.issuer, p.name, p.birth_date AS "birthDate", p.sex,
      st.attributes AS "studyAttributes", se.attributes AS "seriesAttributes", se.copies_known AS "copiesKnown",
      json_build_object(
        'studyInstanceUid', st.uid, 'accessionNumber', st.accession_number,
        'description', st.description, 'referringPhysicianName', st.referring_physician_name,
        'orderId', st.order_id, 'encounterId', st.encounter_id, 'cameWith', st.came_with) AS study,
      json_strip_nulls(json_build_object(
        'seriesInstanceUid', se.uid, 'number', se.number, 'modality', se.modality,
        'description', se.description, 'bodyPart', se.body_part,
        'callingAeTitle', se.calling_ae_title, 'moved', EXISTS (
          SELECT FROM claims WHERE study_uid = st.uid AND ruling ->> 'seriesInstanceUid' = se.uid))) AS series
    FROM series se JOIN studies st ON st.key = se.study_key JOIN patients p ON p.key = st.patient_key
    WHERE se.key = ${key}`);
  if (!row) throw new Error(`the index has no series ${key}`);
  return row;
}

export async function instancesOfSeries(
  database: Queryable,
  key: number,
): Promise<StoredInstance[]> {
  const rows = await database.query<StoredInstance>(sql`
    SELECT uid AS "sopInstanceUid", sop_class_uid AS "sopClassUid", number
    FROM instances WHERE series_key = ${key} ORDER BY number, key`);
  return rows.map((row) => ({ ...row, number: row.number ?? undefined }));
}

export interface Arrivals extends Sender {
  instances: number;
  bytes: string;
  sopClasses: string;
}

/** For each sender, what the audit trail does not have yet. It counts as audited from then on. */
export function takeArrivals(database: Queryable, key: number) {
  return database.query<Arrivals>(sql`
    WITH arrived AS (
      SELECT key, calling_ae_title, called_ae_title, address, size - data_set_offset AS bytes, sop_class_uid
      FROM instances WHERE series_key = ${key} AND key > (SELECT audited_key FROM series WHERE key = ${key})
    ), audited AS (
      UPDATE series SET audited_key = (SELECT max(key) FROM arrived)
      WHERE key = ${key} AND EXISTS (SELECT FROM arrived))
    SELECT
      calling_ae_title AS "callingAeTitle", called_ae_title AS "calledAeTitle", address,
      count(*) AS instances, sum(bytes)::text AS bytes, string_agg(DISTINCT sop_class_uid, ' ') AS "sopClasses"
    FROM arrived GROUP BY 1, 2, 3`);
}

/** Some instances: by their keys, or those of a claim. */
export type Which = { instanceKeys: readonly number[] } | { studyUid: string; claimKey: number };

export const among = (which?: Which): Sql => {
  if (!which) return sql`true`;
  if ('instanceKeys' in which) return sql`i.key = ANY (${which.instanceKeys})`;
  return sql`st.uid = ${which.studyUid} AND i.claim_key = ${which.claimKey}`;
};

export async function objectsOfSeries(
  database: Queryable,
  key: number,
  isWanted: (sopClassUid: string) => boolean,
  which?: Which,
) {
  const classes = await database.query<{ uid: string }>(sql`
    SELECT DISTINCT sop_class_uid AS uid FROM instances WHERE series_key = ${key}`);
  const wanted = classes.map(({ uid }) => uid).filter(isWanted);
  if (wanted.length === 0) return [];
  return database.query<StoredObject>(sql`
    SELECT ${objectColumns} FROM ${placedInstances}
    WHERE se.key = ${key} AND i.sop_class_uid = ANY (${wanted}) AND ${among(which)}`);
}

/** Locks the series of these instances, and makes the next image of each decide again. */
export async function reopenSeriesOf(transaction: Transaction, which: Which): Promise<number[]> {
  const rows = await transaction.query<{ key: number }>(sql`
    UPDATE series SET epoch = epoch + 1
    WHERE key IN (SELECT se.key FROM ${placedInstances} WHERE ${among(which)}) RETURNING key`);
  return rows.map(({ key }) => key);
}

/** False if it has an instance. Its study goes with its last series, unless that is `keepStudy`. */
export async function dropSeriesIfEmpty(
  transaction: Transaction,
  key: number,
  keepStudy = 0,
): Promise<boolean> {
  const [dropped] = await transaction.query<{ study_key: number }>(sql`
    DELETE FROM series
    WHERE key = ${key} AND NOT EXISTS (SELECT FROM instances WHERE series_key = ${key})
    RETURNING study_key`);
  if (dropped && dropped.study_key !== keepStudy) {
    await transaction.query(sql`
      DELETE FROM studies st
      WHERE key = ${dropped.study_key} AND NOT EXISTS (SELECT FROM series WHERE study_key = st.key)`);
  }
  return dropped !== undefined;
}

/** Makes the next image of each of a study's series decide again. */
export async function reopenStudy(transaction: Transaction, uid: string): Promise<void> {
  await transaction.query(sql`
    UPDATE series SET epoch = epoch + 1 WHERE study_key = (SELECT key FROM studies WHERE uid = ${uid})`);
}
