// The images of each change, and which of them its job has yet to deal with.

import type { Queryable } from '@gantry/runtime';
import { sql } from '@gantry/runtime';
import type { ChangedImage } from '../filing/change.ts';
import { hidings } from '../filing/hold-reasons.ts';
import type { HeldFile } from './quarantine.ts';
import { heldColumns } from './quarantine.ts';
import { placedInstances } from './stored-object.ts';

const nextTurn = sql`nextval('event_versions')`;

export async function addChangedImages(
  database: Queryable,
  id: string,
  images: readonly ChangedImage[],
  pending: boolean,
): Promise<void> {
  await database.query(sql`
    INSERT INTO changed_images
    SELECT ${id}, uid, decode(sha256, 'hex'), "formerHold", CASE WHEN ${pending} THEN ${nextTurn} END
    FROM jsonb_to_recordset(${sql.json(images)}) AS given (uid text, sha256 text, "formerHold" jsonb)
    ON CONFLICT DO NOTHING`);
}

const imageColumns = sql`uid, encode(received_sha256, 'hex') AS sha256, former_hold AS "formerHold"`;

export function imagesOfChange(database: Queryable, id: string) {
  return database.query<ChangedImage>(sql`
    SELECT ${imageColumns} FROM changed_images WHERE change_id = ${id} ORDER BY uid`);
}

export async function dropChangedImages(database: Queryable, id: string, uids: readonly string[]) {
  await database.query(
    sql`DELETE FROM changed_images WHERE change_id = ${id} AND uid = ANY (${uids})`,
  );
}

export async function markAllPending(database: Queryable, id: string): Promise<void> {
  await database.query(
    sql`UPDATE changed_images SET pending = ${nextTurn} WHERE change_id = ${id}`,
  );
}

export type PendingImage = ChangedImage & { pending: number };

export function pendingImages(database: Queryable, id: string, after: number, limit: number) {
  return database.query<PendingImage>(sql`
    SELECT ${imageColumns}, pending FROM changed_images
    WHERE change_id = ${id} AND pending > ${after} ORDER BY pending LIMIT ${limit}`);
}

/** An image that has come to wait again since it was read goes on waiting. */
export async function clearPending(
  database: Queryable,
  id: string,
  images: readonly PendingImage[],
) {
  await database.query(sql`
    UPDATE changed_images SET pending = NULL
    WHERE change_id = ${id} AND pending IS NOT NULL AND pending = ANY (${images.map(({ pending }) => pending)})`);
}

/** Joins `changed_images ci` to a table `i` of images. */
export const isListed = sql`ci.uid = i.uid AND ci.received_sha256 IN ('', i.received_sha256)`;

export interface ShownImage {
  key: number;
  studyUid: string;
  claimKey: number;
  receivedAt: Date;
}

/** Those of a change's images that are visible. */
export function shownImagesOf(database: Queryable, id: string, onlyPending: boolean) {
  return database.query<ShownImage>(sql`
    SELECT i.key, st.uid AS "studyUid", i.claim_key AS "claimKey", i.received_at AS "receivedAt"
    FROM ${placedInstances} JOIN changed_images ci ON ${isListed}
    WHERE ci.change_id = ${id} AND (ci.pending IS NOT NULL OR NOT ${onlyPending})`);
}

export type HiddenFile = HeldFile & { reason: string; dismissed: boolean };

/** A rejection also covers other bytes under the image's UID. */
export function hiddenFilesOf(database: Queryable, { uid, sha256 }: ChangedImage) {
  return database.query<HiddenFile>(sql`
    SELECT ${heldColumns}, reason, dismissed FROM quarantine i
    WHERE uid = ${uid} AND (received_sha256 = decode(${sha256}, 'hex') OR reason = 'rejected') ORDER BY key`);
}

export function shownFilesOf(database: Queryable, images: readonly ChangedImage[]) {
  return database.query<HeldFile>(sql`
    SELECT ${heldColumns} FROM instances i WHERE uid = ANY (${images.map(({ uid }) => uid)}) ORDER BY key`);
}

/** Puts those of a deletion's images that are not visible into the bin. */
export async function binHeldImages(database: Queryable, id: string): Promise<void> {
  const { reason, detail } = hidings.deleted;
  await database.query(sql`
    UPDATE quarantine i SET reason = ${reason}, detail = ${detail}, dismissed = true, retry = false
    FROM changed_images ci WHERE ci.change_id = ${id} AND ${isListed}`);
}
