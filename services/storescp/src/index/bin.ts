// Deleted images, and what goes with the last of them.

import type { Identity } from '@gantry/identity';
import type { Queryable, Transaction } from '@gantry/runtime';
import { sql } from '@gantry/runtime';
import { hidings } from '../filing/hold-reasons.ts';
import { isListed } from './changed-images.ts';
import type { FileName } from './files.ts';
import { JobKinds } from './job-kinds.ts';

export type BinnedFile = FileName & {
  key: number;
  claimKey: number | null;
  sopClassUid: string;
  studyInstanceUid: string;
  seriesInstanceUid: string;
};

export function binnedFiles(database: Queryable, changeId: string, limit: number) {
  return database.query<BinnedFile>(sql`
    SELECT i.key, i.uid AS "sopInstanceUid", i.blob_key AS "blobKey", i.claim_key AS "claimKey",
      i.sop_class_uid AS "sopClassUid", coalesce(c.study_uid, i.study_uid) AS "studyInstanceUid",
      coalesce(c.series_uid, i.series_uid) AS "seriesInstanceUid"
    FROM changed_images ci JOIN quarantine i ON ${isListed} LEFT JOIN claims c ON c.key = i.claim_key
    WHERE ci.change_id = ${changeId} AND i.reason = ${hidings.deleted.reason} ORDER BY i.key LIMIT ${limit}`);
}

/** Files that these images had before, such as the one that compression replaced. */
export function retiredFilesOf(database: Queryable, uids: readonly string[]) {
  return database.query<FileName>(sql`
    SELECT uid AS "sopInstanceUid", blob_key AS "blobKey" FROM replaced_blobs WHERE uid = ANY (${uids})`);
}

/** Removes the rows of images whose files are gone, and what names their patient for their sake alone. */
export async function forgetImages(
  transaction: Transaction,
  files: readonly BinnedFile[],
  patient: Identity,
): Promise<void> {
  const all = <Value>(of: (file: BinnedFile) => Value) => [...new Set(files.map(of))];
  const studies = all((file) => file.studyInstanceUid);
  await transaction.query(sql`
    WITH damage AS (DELETE FROM damaged_files WHERE blob_key = ANY (${all((file) => file.blobKey)})),
    events AS (
      DELETE FROM withdrawal_events
      WHERE uid = ANY (${[...all((file) => file.seriesInstanceUid), ...all((file) => file.sopInstanceUid)]}))
    DELETE FROM quarantine WHERE key = ANY (${all((file) => file.key)})`);
  await transaction.query(sql`
    DELETE FROM claims c
    WHERE study_uid = ANY (${studies}) AND (ruling IS NULL OR key = ANY (${all((file) => file.claimKey)}::bigint[]))
      AND filed IS NULL AND NOT EXISTS (SELECT FROM quarantine WHERE claim_key = c.key)`);
  await transaction.query(sql`
    WITH gone AS (
      SELECT uid FROM unnest(${studies}::text[]) AS uid WHERE NOT EXISTS (SELECT FROM claims WHERE study_uid = uid)
    ), facts AS (DELETE FROM kept_facts WHERE study_uid IN (SELECT uid FROM gone)),
    copied AS (DELETE FROM copies WHERE study_uid IN (SELECT uid FROM gone)),
    asked AS (DELETE FROM commitment_requests WHERE study_uid IN (SELECT uid FROM gone))
    DELETE FROM patients p
    WHERE (id, issuer) = (${patient.id}, ${patient.issuer}) AND NOT EXISTS (SELECT FROM studies WHERE patient_key = p.key)`);
}

export async function markEmptied(database: Queryable, changeId: string): Promise<void> {
  await database.query(sql`UPDATE changes SET emptied = true WHERE id = ${changeId}`);
}

/** Has each deletion purged again of which an image is still there. */
export async function reopenBin(transaction: Transaction): Promise<void> {
  await transaction.query(sql`
    UPDATE changes SET emptied = false WHERE emptied AND id IN (
      SELECT change_id FROM changed_images ci JOIN quarantine i ON ${isListed} WHERE i.reason = ${hidings.deleted.reason})`);
  transaction.queue({ kind: JobKinds.EmptyBin, reschedule: true });
}

export async function binHasAnything(database: Queryable): Promise<boolean> {
  return (
    (
      await database.query(
        sql`SELECT FROM changes WHERE kind = 'delete' AND stands AND NOT emptied LIMIT 1`,
      )
    ).length > 0
  );
}
