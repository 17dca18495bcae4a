import { conflictReasons } from '@gantry/identity';
import type { Queryable, Sql, Transaction } from '@gantry/runtime';
import { sql } from '@gantry/runtime';
import type { KeptFile } from '../files/kept-file.ts';
import type { StoredClaim } from '../filing/claim.ts';
import type { Hiding, Hold } from '../filing/hold-reasons.ts';
import { isHiding } from '../filing/hold-reasons.ts';
import type { Image } from '../filing/image.ts';
import type { Sender } from '../filing/policy.ts';
import { JobKinds } from './job-kinds.ts';
import type { IndexedFile } from './stored-object.ts';
import { fileColumns, senderColumn } from './stored-object.ts';

/** Quarantined images that a later fact may release: a condition over `quarantine i`. */
export const awaitsFacts: Sql = sql`(i.reason = ANY (${conflictReasons}::text[]) AND NOT i.dismissed)`;

export interface HeldFile extends IndexedFile {
  sopClassUid: string;
  claimKey: number | null;
  sender: Sender;
  receivedAt: Date;
}

/** The select list of a `HeldFile`, over `quarantine i` or `instances i`. */
export const heldColumns = sql`
  ${fileColumns}, i.sop_class_uid AS "sopClassUid", i.claim_key AS "claimKey", ${senderColumn},
  i.received_at AS "receivedAt"`;

export interface Held {
  image: Image;
  file: KeptFile;
  hold: Hold | Hiding;
  claimKey?: number;
  receivedAt?: Date;
  dismissed?: boolean;
}

export async function findHeld(database: Queryable, uid: string, receivedSha256: Buffer) {
  const rows = await database.query<IndexedFile>(sql`
    SELECT ${fileColumns} FROM quarantine i WHERE uid = ${uid} AND received_sha256 = ${receivedSha256}`);
  return rows.at(0);
}

/** When the same content is already there, this file takes the place of that one. */
export async function insertHeld(transaction: Transaction, held: Held): Promise<void> {
  const { image, file, hold } = held;
  const { sender, sopInstanceUid: uid } = image;
  await transaction.query(sql`
    INSERT INTO quarantine (
      reason, detail, uid, series_uid, study_uid, sop_class_uid, modality, accession_number,
      received_patient, transfer_syntax_uid, blob_key, data_set_offset, size, sha256,
      received_sha256, calling_ae_title, called_ae_title, address, received_at, dismissed, claim_key)
    VALUES (
      ${hold.reason}, ${hold.detail}, ${uid}, ${image.seriesInstanceUid}, ${image.studyInstanceUid},
      ${image.sopClassUid}, ${image.modality}, ${image.accessionNumber},
      ${sql.json(image.receivedPatient)}, ${file.transferSyntaxUid}, ${file.blobKey},
      ${file.dataSetOffset}, ${file.size}, ${file.sha256}, ${file.receivedSha256},
      ${sender.callingAeTitle}, ${sender.calledAeTitle}, ${sender.address},
      ${held.receivedAt ?? new Date()}, ${held.dismissed ?? isHiding(hold)}, ${held.claimKey ?? null})
    ON CONFLICT (uid, received_sha256) DO UPDATE SET
      blob_key = excluded.blob_key, transfer_syntax_uid = excluded.transfer_syntax_uid,
      data_set_offset = excluded.data_set_offset, size = excluded.size, sha256 = excluded.sha256`);
}

/** A dismissal covers the later images of its series too. */
export async function isDismissed(
  database: Queryable,
  { claimKey = 0, hold }: Held,
): Promise<boolean> {
  const earlier = await database.query(sql`
    SELECT FROM quarantine WHERE claim_key = ${claimKey} AND reason = ${hold.reason} AND dismissed LIMIT 1`);
  return earlier.length > 0;
}

/** Has held images filed again, if they can be. `which` is a condition over `quarantine i`. */
export async function retryHeld(transaction: Transaction, which: Sql): Promise<void> {
  const studies = await transaction.query<{ uid: string }>(sql`
    WITH marked AS (UPDATE quarantine i SET retry = true WHERE ${which} RETURNING study_uid)
    SELECT DISTINCT study_uid AS uid FROM marked`);
  for (const { uid } of studies) transaction.queue({ kind: JobKinds.ReleaseHeld, subject: uid });
}

export const retryClaim = (transaction: Transaction, key: number) =>
  retryHeld(transaction, sql`i.claim_key = ${key} AND ${awaitsFacts}`);

/** A series' held images may follow the first one of a claim that is filed. */
export function retrySiblings(transaction: Transaction, { said, ruling }: StoredClaim) {
  return retryHeld(
    transaction,
    sql`
    i.study_uid = ${said.studyInstanceUid} AND i.series_uid = ${said.seriesInstanceUid}
    AND NOT i.retry
    AND (${awaitsFacts} OR ${Boolean(ruling)} AND i.reason = 'incorrect-worklist-entry' AND NOT i.dismissed)`,
  );
}

export async function restateReason(
  database: Queryable,
  claimKey: number,
  { reason, detail }: Hold,
): Promise<void> {
  await database.query(sql`
    UPDATE quarantine i SET reason = ${reason}, detail = ${detail}
    WHERE i.claim_key = ${claimKey} AND ${awaitsFacts} AND i.detail <> ${detail}`);
}

export async function nextToRetry(database: Queryable, studyUid: string) {
  const rows = await database.query<HeldFile>(sql`
    SELECT ${heldColumns} FROM quarantine i WHERE retry AND study_uid = ${studyUid}
    ORDER BY claim_key IS NULL, key LIMIT 1`);
  return rows.at(0);
}

/** Locks a held image, and takes it off the list to retry. False if it has gone or has another file. */
export async function takeHeld(database: Queryable, { key, blobKey }: HeldFile): Promise<boolean> {
  const locked = await database.query(sql`
    UPDATE quarantine SET retry = false WHERE key = ${key} AND blob_key = ${blobKey} RETURNING 1`);
  return locked.length > 0;
}

export async function keepHeld(
  database: Queryable,
  key: number,
  { hold, claimKey, dismissed = isHiding(hold) }: Pick<Held, 'hold' | 'claimKey' | 'dismissed'>,
): Promise<void> {
  await database.query(sql`
    UPDATE quarantine SET reason = ${hold.reason}, detail = ${hold.detail}, claim_key = ${claimKey}, retry = false,
      dismissed = ${dismissed}
    WHERE key = ${key}`);
}

export async function removeHeld(database: Queryable, key: number): Promise<void> {
  await database.query(sql`DELETE FROM quarantine WHERE key = ${key}`);
}

export async function dismissHeld(database: Queryable, keys: readonly number[]): Promise<void> {
  await database.query(
    sql`UPDATE quarantine SET dismissed = true, retry = false WHERE key = ANY (${keys})`,
  );
}

export function countHeld(database: Queryable) {
  return database.query<{ reason: string; count: number }>(sql`
    SELECT reason, count(*) FROM quarantine WHERE NOT dismissed GROUP BY reason`);
}
