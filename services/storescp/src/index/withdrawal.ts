import type { Queryable, Sql, Transaction } from '@gantry/runtime';
import { sql } from '@gantry/runtime';
import type { Said } from '../filing/claim.ts';
import type { WrongEntry } from '../filing/facts.ts';
import type { Hiding, Hold } from '../filing/hold-reasons.ts';
import type { Image } from '../filing/image.ts';
import { withoutDoubt } from './claims.ts';
import { retryHeld } from './quarantine.ts';
import type { Which } from './series.ts';
import { among } from './series.ts';
import { receivedPatient } from './stored-object.ts';

/** A held image is listed under what it says itself, whatever its study or a ruling had added. */
const said = (field: keyof Said, otherwise: Sql) =>
  sql`coalesce((SELECT said ->> ${field} FROM claims WHERE key = i.claim_key), ${otherwise})`;

export interface MovedImage {
  uid: string;
  receivedSha256: Buffer;
  claimKey: number | null;
  sopClassUid: string;
  callingAeTitle: string;
}

/** Moves instances of one series into the quarantine, and returns them. */
export async function moveToQuarantine(
  transaction: Transaction,
  seriesKey: number,
  which: Which,
  hold: Hold | Hiding,
  dismissed: boolean,
) {
  const moved = await transaction.query<MovedImage>(sql`
    WITH moved AS (
      DELETE FROM instances i USING series se, studies st
      WHERE se.key = i.series_key AND st.key = se.study_key AND se.key = ${seriesKey} AND ${among(which)}
      RETURNING
        i.uid, ${said('seriesInstanceUid', sql`se.uid`)}, ${said('studyInstanceUid', sql`st.uid`)},
        i.sop_class_uid, se.modality,
        ${said('accessionNumber', sql`st.accession_number`)},
        ${receivedPatient}, i.transfer_syntax_uid, i.blob_key,
        i.data_set_offset, i.size, i.sha256, i.received_sha256, i.calling_ae_title,
        i.called_ae_title, i.address, i.received_at, i.claim_key
    )
    INSERT INTO quarantine (
      uid, series_uid, study_uid, sop_class_uid, modality, accession_number, received_patient,
      transfer_syntax_uid, blob_key, data_set_offset, size, sha256, received_sha256,
      calling_ae_title, called_ae_title, address, received_at, claim_key, reason, detail, dismissed)
    SELECT *, ${hold.reason}::text, ${hold.detail}::text, ${dismissed}::boolean FROM moved
    ON CONFLICT (uid, received_sha256) DO UPDATE SET
      reason = excluded.reason, detail = excluded.detail, dismissed = excluded.dismissed,
      claim_key = excluded.claim_key
    RETURNING uid, received_sha256 AS "receivedSha256", claim_key AS "claimKey",
      sop_class_uid AS "sopClassUid", calling_ae_title AS "callingAeTitle"`);
  // A claim with no image left is no longer filed, and other content may take an image's UID.
  await transaction.query(sql`
    UPDATE claims c SET filed = NULL, wanted = NULL, ${withoutDoubt}
    WHERE c.key = ANY (${[...new Set(moved.map(({ claimKey }) => claimKey))]}::bigint[])
      AND NOT EXISTS (SELECT FROM instances WHERE series_key = ${seriesKey} AND claim_key = c.key)`);
  if (hold.reason !== 'replaced' && hold.reason !== 'changing') {
    await retryHeld(
      transaction,
      sql`
      uid = ANY (${moved.map(({ uid }) => uid)}) AND reason = 'differing-duplicate' AND NOT dismissed`,
    );
  }
  return moved;
}

/** False if it was known. */
export async function insertWrongEntry(
  database: Queryable,
  { uid, patientId, studyUids, seriesUids }: WrongEntry,
): Promise<boolean> {
  const added = await database.query(sql`
    INSERT INTO withdrawn_steps (uid, patient_id, study_uids, series_uids)
    VALUES (${uid}, ${patientId}, ${studyUids}, ${seriesUids})
    ON CONFLICT DO NOTHING RETURNING 1`);
  return added.length > 0;
}

/** Returns whether any of the study's images were made under that entry. */
export async function markWrongEntry(
  database: Queryable,
  studyUid: string,
  { uid, patientId, studyUids, seriesUids }: WrongEntry,
): Promise<boolean> {
  const marked = await database.query(sql`
    UPDATE claims SET wrong_entry = true
    WHERE study_uid = ${studyUid} AND (series_uid = ANY (${seriesUids}) OR said ->> 'performedStepUid' = ${uid})
      AND (said ->> 'studyInstanceUid' = ANY (${studyUids}) OR said -> 'patient' ->> 'id' = ${patientId})
    RETURNING 1`);
  return marked.length > 0;
}

export function allWrongEntries(database: Queryable) {
  return database.query<WrongEntry>(sql`
    SELECT uid, patient_id AS "patientId", study_uids AS "studyUids", series_uids AS "seriesUids" FROM withdrawn_steps`);
}

/**
 * Only under the wrong study or patient: a device that sends the series again for the right patient
 * may keep the series' UID and the reference to the step.
 */
export async function isWithdrawn(database: Queryable, image: Image): Promise<boolean> {
  if (!image.policy.storage.hideIncorrectWorklistEntry) return false;
  const steps = await database.query(sql`
    SELECT 1 FROM withdrawn_steps
    WHERE (uid = ${image.performedStepUid} OR series_uids @> ARRAY[${image.seriesInstanceUid}])
      AND (${image.studyInstanceUid} = ANY(study_uids) OR patient_id = ${image.patient.id})`);
  return steps.length > 0;
}
