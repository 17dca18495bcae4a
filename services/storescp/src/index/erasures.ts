import type { NamedPatient } from '@gantry/identity';
import type { ErasedPatient, Queryable, Sql, Transaction } from '@gantry/runtime';
import { countChanged, sql } from '@gantry/runtime';
import type { Act } from '../filing/change.ts';
import { changesWhere } from './changes.ts';
import { JobKinds } from './job-kinds.ts';
import { tables } from './query/levels.ts';
import type { IndexedFile } from './stored-object.ts';

export interface Erasure extends ErasedPatient, Omit<Act, 'at'> {}

/** For each service, how many records of each kind. */
export type Removed = Record<string, Record<string, number>>;

export async function startErasure(
  transaction: Transaction,
  id: string,
  erasure: Erasure,
): Promise<void> {
  await transaction.query(
    sql`INSERT INTO erasures (id, erasure) VALUES (${id}, ${sql.json(erasure)})`,
  );
  transaction.queue({ kind: JobKinds.Erase, subject: id });
}

export async function findErasure(database: Queryable, id: string) {
  const rows = await database.query<{
    erasure: Erasure;
    removed: Removed;
    startedAt: Date;
    finishedAt: Date | null;
    error: string | null;
  }>(sql`
    SELECT erasure, removed, started_at AS "startedAt", finished_at AS "finishedAt",
      (SELECT nullif(error, '') FROM jobs WHERE kind = ${JobKinds.Erase} AND subject = ${id}) AS error
    FROM erasures WHERE id = ${id}`);
  return rows.at(0);
}

export async function noteRemoved(
  database: Queryable,
  id: string,
  removed: Removed,
): Promise<void> {
  await database.query(sql`UPDATE erasures SET removed = ${sql.json(removed)} WHERE id = ${id}`);
}

export async function finishErasure(database: Queryable, id: string): Promise<void> {
  await database.query(sql`
    UPDATE erasures SET finished_at = now(), erasure = erasure || '{"identities": [], "resourceIds": []}' WHERE id = ${id}`);
}

export function studiesOfPatient(database: Queryable, { resourceIds }: ErasedPatient) {
  return database.query<{ studyInstanceUid: string; instances: number }>(sql`
    SELECT st.uid AS "studyInstanceUid", count(*) AS instances FROM ${tables.IMAGE}
    WHERE p.fhir_id = ANY (${resourceIds}) GROUP BY st.key`);
}

export type UnshownImage = Pick<IndexedFile, 'sopInstanceUid' | 'receivedSha256'> & {
  studyInstanceUid: string;
  patient: NamedPatient;
  reason: string;
  dismissed: boolean;
};

/** The images out of sight that name one of these IDs or have been ruled to be of one, whoever issued it. */
export function unshownImages(database: Queryable, ids: readonly string[], defaultIssuer: string) {
  return database.query<UnshownImage>(sql`
    SELECT * FROM (
      SELECT i.uid AS "sopInstanceUid", i.received_sha256 AS "receivedSha256", i.reason, i.dismissed,
        coalesce(c.study_uid, i.study_uid) AS "studyInstanceUid",
        coalesce(c.ruling -> 'patient', (c.said -> 'patient') || coalesce(c.said -> 'standIn', '{}'), i.received_patient
          || jsonb_build_object('issuer', coalesce(nullif(i.received_patient ->> 'issuer', ''), ${defaultIssuer}))) AS patient
      FROM quarantine i LEFT JOIN claims c ON c.key = i.claim_key) unshown
    WHERE patient ->> 'id' = ANY (${ids})`);
}

/** Those that were made on images of these IDs, or gave images to one of them. */
export const changesNaming = (database: Queryable, ids: readonly string[]) =>
  changesWhere(
    database,
    sql`patient_id = ANY (${ids}) OR change #>> '{ruling,patient,id}' = ANY (${ids})`,
  );

/** The patient's orders, Consents and the like. Their images must have gone. */
export async function forgetPatient(
  transaction: Transaction,
  { identities, resourceIds }: ErasedPatient,
  changeIds: readonly string[],
): Promise<number> {
  const ids = identities.map(({ id }) => id);
  const isThem = (patient: Sql) =>
    sql`${sql.json(identities)} @> jsonb_build_array(jsonb_build_object('issuer', ${patient} -> 'issuer', 'id', ${patient} -> 'id'))`;
  const claims = await transaction.query<{ uid: string }>(sql`
    DELETE FROM claims c
    WHERE (lookup_key = ANY (${ids}) AND ${isThem(sql`said -> 'patient'`)} OR ruling IS NOT NULL AND ${isThem(sql`ruling -> 'patient'`)})
      AND filed IS NULL AND NOT EXISTS (SELECT FROM quarantine WHERE claim_key = c.key)
    RETURNING study_uid AS uid`);
  const studies = claims.map(({ uid }) => uid);
  let count = claims.length;
  for (const statement of [
    sql`DELETE FROM changes WHERE id = ANY (${changeIds})`,
    sql`DELETE FROM orders WHERE patient_id = ANY (${ids}) AND ${isThem(sql`state -> 'patient'`)}`,
    sql`DELETE FROM consents WHERE patient_id = ANY (${resourceIds})`,
    sql`DELETE FROM withdrawn_steps WHERE patient_id = ANY (${ids}) AND study_uids && ${studies}::text[]`,
    sql`DELETE FROM kept_facts WHERE study_uid = ANY (${studies})`,
    sql`DELETE FROM withdrawal_events WHERE patient_id = ANY (${resourceIds})`,
    sql`DELETE FROM pulls WHERE ${isThem(sql`request -> 'priors' -> 'patient'`)}`,
    sql`DELETE FROM patients p WHERE fhir_id = ANY (${resourceIds}) AND NOT EXISTS (SELECT FROM studies WHERE patient_key = p.key)`,
  ])
    count += await countChanged(transaction, statement);
  return count;
}
