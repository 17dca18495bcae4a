import type { NamedPatient } from '@gantry/identity';
import type { Queryable } from '@gantry/runtime';
import { sql } from '@gantry/runtime';
import type { StudyFacts } from '../rules/retention.ts';
import type { CommitmentRequest } from './commitments.ts';
import { patientObject } from './studies.ts';

export interface AgedStudy extends StudyFacts {
  key: number;
  studyInstanceUid: string;
  patient: NamedPatient;
  instances: number;
  bytes: number;
  /** A copy of one of its images has yet to reach a destination. */
  isForwarding: boolean;
}

export type Aged = { uid: string } | { after: number; arrivedBefore: Date; datedUpTo: string };

export function agedStudies(database: Queryable, which: Aged, limit: number) {
  const condition =
    'uid' in which
      ? sql`uid = ${which.uid}`
      : sql`key > ${which.after} AND created_at <= ${which.arrivedBefore} AND date <= ${which.datedUpTo}`;
  return database.query<AgedStudy>(sql`
    SELECT st.key, st.uid AS "studyInstanceUid", st.date, st.order_id <> '' AS "isOrdered",
      ${patientObject} AS patient, p.birth_date AS "birthDate", images.instances, images.bytes, images."isForwarding",
      greatest(st.created_at, images.last) AS "arrivedAt", images.series
    FROM (SELECT * FROM studies WHERE ${condition} ORDER BY key LIMIT ${limit}) st
      JOIN patients p ON p.key = st.patient_key,
    LATERAL (
      SELECT count(*) AS instances, sum(i.size)::bigint AS bytes, max(i.received_at) AS last,
        bool_or(EXISTS (SELECT FROM forwards WHERE instance_key = i.key)) AS "isForwarding",
        jsonb_agg(DISTINCT jsonb_build_object('modality', se.modality, 'callingAeTitle', i.calling_ae_title)) AS series
      FROM series se JOIN instances i ON i.series_key = se.key WHERE se.study_key = st.key) images
    ORDER BY st.key`);
}

export interface AskedCommitment {
  instanceUids: string[];
  ageSeconds: number;
  /** Null until it has answered. */
  committed: boolean | null;
}

export async function askedCommitment(database: Queryable, studyUid: string, destination: string) {
  const rows = await database.query<AskedCommitment>(sql`
    SELECT instance_uids AS "instanceUids", committed, extract(epoch FROM now() - asked_at)::float8 AS "ageSeconds"
    FROM commitment_requests WHERE study_uid = ${studyUid} AND destination = ${destination}`);
  return rows.at(0);
}

export async function noteCommitmentAsked(
  database: Queryable,
  studyUid: string,
  destination: string,
  { transactionUid, instances }: CommitmentRequest,
) {
  await database.query(sql`
    INSERT INTO commitment_requests (study_uid, destination, transaction_uid, instance_uids)
    VALUES (${studyUid}, ${destination}, ${transactionUid}, ${instances.map(({ sopInstanceUid }) => sopInstanceUid)})
    ON CONFLICT (study_uid, destination) DO UPDATE SET
      (transaction_uid, instance_uids, asked_at, committed) = (excluded.transaction_uid, excluded.instance_uids, now(), NULL)`);
}

/** It counts as committed only if every image is. Undefined if that archive was asked no such thing. */
export async function noteCommitmentAnswer(
  database: Queryable,
  destination: string,
  transactionUid: string,
  committedUids: readonly string[],
) {
  const rows = await database.query<AskedCommitment>(sql`
    UPDATE commitment_requests SET committed = instance_uids <@ ${committedUids}::text[]
    WHERE transaction_uid = ${transactionUid} AND destination = ${destination}
    RETURNING committed, extract(epoch FROM now() - asked_at)::float8 AS "ageSeconds"`);
  return rows.at(0);
}

export async function forgetCommitmentAsked(
  database: Queryable,
  studyUid: string,
  destination: string,
): Promise<void> {
  await database.query(
    sql`DELETE FROM commitment_requests WHERE study_uid = ${studyUid} AND destination = ${destination}`,
  );
}
