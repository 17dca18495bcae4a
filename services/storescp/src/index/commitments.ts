import type { Identity } from '@gantry/identity';
import type { Queryable } from '@gantry/runtime';
import { activeTraceContext, patientResourceId, sql } from '@gantry/runtime';
import type { Sender } from '../filing/policy.ts';
import { JobKinds } from './job-kinds.ts';
import { tables } from './query/levels.ts';
import type { IndexedFile } from './stored-object.ts';
import { fileColumns, placedInstances } from './stored-object.ts';

export interface Reference {
  sopClassUid: string;
  sopInstanceUid: string;
}

export interface CommitmentRequest {
  transactionUid: string;
  instances: Reference[];
}

export interface Commitment extends CommitmentRequest, Omit<Sender, 'address'> {
  key: number;
  /** Its transaction UID was in use for other instances. */
  duplicate: boolean;
  traceparent: string;
  requestedAt: Date;
}

/** Returns its key. A repeat of a request is answered like the first; other instances under its UID are not. */
export async function insertCommitment(
  database: Queryable,
  { transactionUid, instances }: CommitmentRequest,
  sender: Sender,
): Promise<number> {
  const [row] = await database.query<{ key: number }>(sql`
    INSERT INTO commitments (transaction_uid, calling_ae_title, called_ae_title, instances, duplicate, traceparent)
    VALUES (
      ${transactionUid}, ${sender.callingAeTitle}, ${sender.calledAeTitle}, ${sql.json(instances)},
      EXISTS (
        SELECT FROM commitments
        WHERE transaction_uid = ${transactionUid} AND calling_ae_title = ${sender.callingAeTitle}
          AND NOT duplicate AND instances <> ${sql.json(instances)}),
      coalesce(
        (SELECT se.traceparent FROM ${placedInstances} WHERE i.uid = ${instances[0]?.sopInstanceUid}),
        ${activeTraceContext().traceparent}))
    RETURNING key`);
  if (!row) throw new Error('a commitment request was not inserted');
  return row.key;
}

export async function unreportedCommitment(database: Queryable, key: number) {
  const rows = await database.query<Commitment>(sql`
    SELECT key, transaction_uid AS "transactionUid", calling_ae_title AS "callingAeTitle",
      called_ae_title AS "calledAeTitle", instances, duplicate, traceparent, requested_at AS "requestedAt"
    FROM commitments WHERE key = ${key} AND reported_at IS NULL`);
  return rows.at(0);
}

export interface Committable extends IndexedFile {
  sopClassUid: string;
  studyInstanceUid: string;
  patientId: string;
}

/** The visible or rejected instances with these UIDs, and the UIDs under which something waits in quarantine. */
export async function instancesToCommit(database: Queryable, uids: readonly string[]) {
  const stored = await database.query<Committable>(sql`
    SELECT ${fileColumns}, i.sop_class_uid AS "sopClassUid", st.uid AS "studyInstanceUid", p.fhir_id AS "patientId"
    FROM ${tables.IMAGE} WHERE i.uid = ANY (${uids})`);
  // A device goes on sending what is not committed, and a rejection note too.
  const rejected = await database.query<Committable & { patient: Identity }>(sql`
    SELECT ${fileColumns}, i.sop_class_uid AS "sopClassUid", c.study_uid AS "studyInstanceUid",
      coalesce(c.ruling, c.said) -> 'patient' AS patient
    FROM quarantine i JOIN claims c ON c.key = i.claim_key
    WHERE i.uid = ANY (${uids}) AND i.reason IN ('rejected', 'rejection-note')`);
  for (const { patient, ...file } of rejected)
    stored.push({ ...file, key: 0, patientId: patientResourceId(patient) });
  const held = await database.query<{ uid: string }>(sql`
    SELECT uid FROM quarantine WHERE uid = ANY (${uids}) AND NOT dismissed`);
  return { stored, held: held.map(({ uid }) => uid) };
}

export async function markReported(
  database: Queryable,
  key: number,
  instanceKeys: readonly number[],
): Promise<void> {
  await database.query(sql`
    WITH reported AS (UPDATE commitments SET reported_at = now() WHERE key = ${key})
    UPDATE instances SET committed_at = now() WHERE key = ANY (${instanceKeys})`);
}

export async function countPendingCommitments(database: Queryable): Promise<number> {
  const [row] = await database.query<{ count: number }>(sql`
    SELECT count(*) FROM jobs WHERE kind = ${JobKinds.Commit} AND due_at IS NOT NULL`);
  return row?.count ?? 0;
}

/** Longer than any site may go on trying. */
export async function forgetOldCommitments(database: Queryable): Promise<void> {
  await database.query(
    sql`DELETE FROM commitments WHERE requested_at < now() - interval '31 days'`,
  );
}
