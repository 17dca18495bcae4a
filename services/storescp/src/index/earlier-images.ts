// What format 1 left in the index, for the steps that bring it up to date.

import type { Demographics, NamedPatient } from '@gantry/identity';
import type { JobRequest, Queryable, Transaction } from '@gantry/runtime';
import { sql } from '@gantry/runtime';
import type { StoredClaim } from '../filing/claim.ts';
import type { Corrections } from '../filing/corrections.ts';
import type { Sender } from '../filing/policy.ts';
import { NOTE_CLASS } from '../filing/rejection-note.ts';
import type { Ruling } from '../filing/ruling.ts';
import { withoutDoubt } from './claims.ts';
import { JobKinds } from './job-kinds.ts';
import { searchableName } from './patients.ts';
import type { HeldFile } from './quarantine.ts';
import { awaitsFacts, heldColumns, retryHeld } from './quarantine.ts';
import type { StoredObject } from './stored-object.ts';
import { awaitsSignature, objectColumns, placedInstances } from './stored-object.ts';
import { patientObject } from './studies.ts';

export interface EarlierGroup {
  keys: number[];
  received: NamedPatient;
  sender: Sender;
  receivedAt: Date;
  corrections: Corrections | null;
}

/** Marks a study as having claims, and returns it with the groups of its images that have none. */
export async function takeUnclaimed(transaction: Transaction, studyKey: number) {
  const [study] = await transaction.query<{
    uid: string;
    reviewed: boolean;
    patient: NamedPatient;
  }>(sql`
    UPDATE studies st SET has_claims = true FROM patients p
    WHERE st.key = ${studyKey} AND p.key = st.patient_key
    RETURNING st.uid, st.reviewed, ${patientObject} AS patient`);
  const groups = await transaction.query<EarlierGroup>(sql`
    WITH locked AS (UPDATE series SET epoch = epoch + 1 WHERE study_key = ${studyKey} RETURNING key)
    SELECT array_agg(i.key ORDER BY i.key)::float8[] AS keys, i.received_patient AS received, min(i.received_at) AS "receivedAt",
      json_build_object(
        'callingAeTitle', i.calling_ae_title, 'calledAeTitle', min(i.called_ae_title), 'address', min(i.address)
      ) AS sender, (array_agg(i.corrections ORDER BY i.key))[1] AS corrections
    FROM instances i WHERE i.series_key IN (SELECT key FROM locked) AND i.claim_key IS NULL
    GROUP BY i.series_key, i.received_patient, i.calling_ae_title, i.performed_step_uid
    ORDER BY min(i.key)`);
  return { study, groups };
}

export async function attachClaim(
  database: Queryable,
  claim: StoredClaim,
  keys: readonly number[],
): Promise<void> {
  await database.query(sql`
      WITH claimed AS (UPDATE instances SET claim_key = ${claim.key} WHERE key = ANY (${keys}::bigint[]))
      UPDATE claims SET unchecked = filed IS NULL AND ruling IS NULL, filed = coalesce(filed, 'as-named'), wanted = NULL
      WHERE key = ${claim.key}`);
}

export interface EarlierPatient extends Demographics {
  key: number;
  fhirId: string;
  former: Demographics[];
}

export function patientsAfter(database: Queryable, key: number) {
  return database.query<EarlierPatient>(sql`
    SELECT key, fhir_id AS "fhirId", name, birth_date AS "birthDate", sex, former
    FROM patients WHERE key > ${key} ORDER BY key LIMIT 500`);
}

export async function foldNameAgain(
  database: Queryable,
  { key, name }: EarlierPatient,
): Promise<void> {
  await database.query(
    sql`UPDATE patients SET folded_name = ${searchableName(name)} WHERE key = ${key}`,
  );
}

export async function dropFromHistory(
  database: Queryable,
  fhirId: string,
  replaced: readonly Demographics[],
): Promise<void> {
  await database.query(sql`
    UPDATE patient_records SET record = jsonb_set(record, '{history}', (
      SELECT coalesce(jsonb_agg(one), '[]') FROM jsonb_array_elements(record -> 'history') AS one
      WHERE NOT ${sql.json(replaced)} @> jsonb_build_array(one)))
    WHERE key = ${fhirId}`);
}

export async function studyAfter(database: Queryable, key: number, onlyUnclaimed: boolean) {
  const unclaimed = sql`EXISTS (
    SELECT FROM series se JOIN instances i ON i.series_key = se.key
    WHERE se.study_key = st.key AND i.claim_key IS NULL)`;
  const rows = await database.query<{ key: number; uid: string }>(sql`
    SELECT key, uid FROM studies st WHERE key > ${key} AND ${onlyUnclaimed ? unclaimed : sql`true`}
    ORDER BY key LIMIT 1`);
  return rows.at(0);
}

export async function adoptRuling(
  database: Queryable,
  instanceKey: number,
  ruling: Ruling,
): Promise<void> {
  await database.query(sql`
    UPDATE claims SET ruling = ${sql.json(ruling)}, digest = digest || key, ${withoutDoubt}
    WHERE key = (SELECT claim_key FROM instances WHERE key = ${instanceKey})
      AND (unchecked OR ruling IS NOT NULL AND NOT ruling ? 'at'
        AND ruling -> 'reassigned' <> ${sql.json(ruling.reassigned)})`);
}

export const retryUnclaimed = (transaction: Transaction) =>
  retryHeld(transaction, sql`claim_key IS NULL AND ${awaitsFacts}`);

export const retryDuplicates = (transaction: Transaction) =>
  retryHeld(transaction, sql`reason = 'differing-duplicate' AND NOT dismissed`);

export async function queueEarlierWork(transaction: Transaction): Promise<void> {
  const jobs = await transaction.query<JobRequest>(sql`
    WITH commitments AS (UPDATE commitments SET attempt_at = NULL WHERE attempt_at IS NOT NULL RETURNING key)
    SELECT ${JobKinds.Commit}::text AS kind, key::text AS subject, '' AS destination FROM commitments
    UNION SELECT ${JobKinds.Sign}, se.uid, '' FROM ${placedInstances} WHERE ${awaitsSignature} AND compression IS NULL
    UNION SELECT ${JobKinds.Compress}, se.uid, '' FROM ${placedInstances} WHERE compression IS NOT NULL
    UNION SELECT ${JobKinds.Announce}, uid, '' FROM series WHERE announce_at IS NOT NULL
    UNION SELECT ${JobKinds.CheckStudy}, uid, '' FROM study_checks
    UNION SELECT ${JobKinds.ReleaseHeld}, study_uid, '' FROM quarantine WHERE retry
    UNION SELECT ${JobKinds.Forward}, se.uid, f.destination
      FROM ${placedInstances} JOIN forwards f ON f.instance_key = i.key WHERE f.attempt_at IS NOT NULL`);
  for (const job of jobs) transaction.queue(job);
}

export async function queueDenials(transaction: Transaction): Promise<void> {
  const denials = await transaction.query<{ id: string }>(
    sql`SELECT id FROM consents WHERE denies_imaging AND copy_of IS NULL`,
  );
  for (const { id } of denials) transaction.queue({ kind: JobKinds.KeepConsent, subject: id });
}

/** Each takes a strong lock for a moment. If it cannot have that at once, its step is tried again. */
async function drop(transaction: Transaction, statements: string): Promise<void> {
  await transaction.query(sql.raw(`SET LOCAL lock_timeout = '500ms'; ${statements}`));
}

export const dropIdentityColumns = (transaction: Transaction) =>
  drop(
    transaction,
    `
    DROP TABLE patient_resources;
    ALTER TABLE patients DROP former, DROP merged_into, DROP feed_version;
    ALTER TABLE studies DROP order_check_at`,
  );

export const dropQueueColumns = (transaction: Transaction) =>
  drop(
    transaction,
    `
    DROP TABLE study_checks;
    ALTER TABLE commitments DROP attempt_at, DROP attempts, DROP error;
    ALTER TABLE series DROP announce_at;
    DROP INDEX instances_to_sign`,
  );

export interface WholeRow extends StoredObject {
  studyKey: number;
  seriesKey: number;
  studyInstanceUid: string;
  seriesInstanceUid: string;
  metadata: string;
}

/** Locks those of the instances whose metadata or signature is still kept whole. */
export function lockWholeRows(transaction: Transaction, keys: readonly number[]) {
  return transaction.query<WholeRow>(sql`
    SELECT ${objectColumns}, st.key AS "studyKey", se.key AS "seriesKey",
      st.uid AS "studyInstanceUid", se.uid AS "seriesInstanceUid", i.metadata
    FROM ${placedInstances}
    WHERE i.key = ANY (${keys}) AND (i.signature IS NOT NULL OR starts_with(i.metadata, '{'))
    ORDER BY i.key FOR NO KEY UPDATE OF i`);
}

/** Their signatures must have been saved first. */
export async function saveCompactRows(
  database: Queryable,
  rows: readonly { key: number; metadata: string }[],
): Promise<void> {
  await database.query(sql`
    UPDATE instances i SET metadata = given.metadata, signature = NULL
    FROM json_to_recordset(${JSON.stringify(rows)}) AS given (key bigint, metadata text)
    WHERE i.key = given.key`);
}

/** The key object selections in the next series. Going by their class alone would read every image's row. */
export async function keyObjectsAfter(database: Queryable, seriesKey: number) {
  const series = await database.query<{ key: number }>(sql`
    SELECT key FROM series WHERE key > ${seriesKey} ORDER BY key LIMIT 200`);
  const files = await database.query<HeldFile>(sql`
    SELECT ${heldColumns} FROM series se JOIN instances i ON i.series_key = se.key
    WHERE se.key = ANY (${series.map(({ key }) => key)}) AND se.modality IN ('KO', '') AND i.sop_class_uid = ${NOTE_CLASS}`);
  return { files, last: series.at(-1)?.key };
}
