// The studies that must be decided again after a change.

import type { Sql, Transaction } from '@gantry/runtime';
import { sql } from '@gantry/runtime';
import { JobKinds, queueStudyCheck } from './job-kinds.ts';
import { awaitsFacts } from './quarantine.ts';

interface Touched {
  lookupKeys?: readonly string[];
  uids?: readonly string[];
  accessionNumbers?: readonly string[];
}

/** The UIDs of the studies, visible or not, that have any of these or an order of such a patient. */
export async function touchedStudies(
  transaction: Transaction,
  { lookupKeys = [], uids = [], accessionNumbers = [] }: Touched,
) {
  const rows = await transaction.query<{ uid: string; isHeld: boolean }>(sql`
    WITH ordered AS (SELECT * FROM orders WHERE patient_id = ANY (${lookupKeys})),
    numbers AS (
      SELECT ${uids}::text[] || ARRAY(SELECT study_uid FROM ordered) AS uids,
        array_remove(${accessionNumbers}::text[] || ARRAY(SELECT accession_number FROM ordered), '') AS accessions
    ), unclaimed AS (
      -- Held by format 1: the file says what they claim.
      UPDATE quarantine i SET retry = true
      WHERE i.claim_key IS NULL AND ${awaitsFacts}
        AND (i.received_patient ->> 'id' = ANY (${lookupKeys}) OR i.study_uid = ANY (${uids}))
      RETURNING study_uid
    ), touched AS (
      SELECT study_uid AS uid, received_at AS at FROM claims
      WHERE lookup_key = ANY (${lookupKeys}) OR study_uid = ANY ((SELECT uids FROM numbers)::text[])
        OR accession_number = ANY ((SELECT accessions FROM numbers)::text[])
      UNION ALL
      SELECT uid, created_at FROM studies
      WHERE patient_key = ANY (ARRAY(SELECT key FROM patients WHERE id = ANY (${lookupKeys})))
        OR uid = ANY ((SELECT uids FROM numbers)::text[])
        OR accession_number = ANY ((SELECT accessions FROM numbers)::text[]))
    SELECT uid, false AS "isHeld", min(at) FROM touched GROUP BY uid
    UNION SELECT study_uid, true, NULL FROM unclaimed ORDER BY 3`);
  for (const { uid, isHeld } of rows)
    if (isHeld) transaction.queue({ kind: JobKinds.ReleaseHeld, subject: uid });
  return rows.filter(({ isHeld }) => !isHeld).map(({ uid }) => uid);
}

async function checkAll(transaction: Transaction, studies: Sql): Promise<void> {
  for (const { uid } of await transaction.query<{ uid: string }>(studies))
    queueStudyCheck(transaction, uid);
}

/**
 * Has the studies checked whose images may follow or contradict those of this one. After images
 * have left it, that is every study of their patient, whose name may have been theirs.
 */
export function checkRelated(
  transaction: Transaction,
  uid: string,
  imagesLeft: boolean,
): Promise<void> {
  return checkAll(
    transaction,
    sql`
    SELECT DISTINCT c.study_uid AS uid FROM claims c
    WHERE c.lookup_key IN (SELECT lookup_key FROM claims WHERE study_uid = ${uid}) AND c.study_uid <> ${uid}
      AND CASE WHEN c.filed IS NULL
        THEN EXISTS (SELECT FROM quarantine i WHERE i.claim_key = c.key AND ${awaitsFacts})
        ELSE c.said -> 'patient' ->> 'issuerFrom' = 'site' AND c.lookup_key <> '\\' END
    UNION
    SELECT st.uid FROM patients p JOIN studies st ON st.patient_key = p.key
    WHERE ${imagesLeft} AND p.id IN (
      SELECT coalesce(ruling -> 'patient' ->> 'id', lookup_key) FROM claims WHERE study_uid = ${uid})`,
  );
}

/** Has every study with held images decided again, as after a change of the rules. */
export function checkHeldStudies(transaction: Transaction): Promise<void> {
  return checkAll(
    transaction,
    sql`
    SELECT DISTINCT c.study_uid AS uid FROM quarantine i JOIN claims c ON c.key = i.claim_key WHERE ${awaitsFacts}`,
  );
}
