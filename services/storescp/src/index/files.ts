// Which files the index refers to, which it has given up, and which were found damaged.

import type { Queryable, Transaction } from '@gantry/runtime';
import { sql } from '@gantry/runtime';
import type { Damage } from '../files/kept-file.ts';
import { JobKinds } from './job-kinds.ts';
import type { IndexedFile } from './stored-object.ts';
import { fileColumns } from './stored-object.ts';

export interface FileName {
  sopInstanceUid: string;
  blobKey: string;
}

/** Marks a file for removal, which comes later and only if nothing refers to it by then. */
export async function retireFile(database: Queryable, uid: string, blobKey: string): Promise<void> {
  await database.query(sql`
    INSERT INTO replaced_blobs (blob_key, uid) VALUES (${blobKey}, ${uid})
    ON CONFLICT DO NOTHING`);
}

const referenced = (uid: unknown, blobKey: unknown) => sql`(
  EXISTS (SELECT FROM instances i WHERE i.uid = ${uid} AND i.blob_key = ${blobKey})
  OR EXISTS (SELECT FROM quarantine i WHERE i.uid = ${uid} AND i.blob_key = ${blobKey}))`;

export async function isReferenced(
  database: Queryable,
  uid: string,
  blobKey: string,
): Promise<boolean> {
  return (await database.query(sql`SELECT WHERE ${referenced(uid, blobKey)}`)).length > 0;
}

export async function isRetired(database: Queryable, blobKey: string): Promise<boolean> {
  return (
    (await database.query(sql`SELECT FROM replaced_blobs WHERE blob_key = ${blobKey}`)).length > 0
  );
}

/** False if the file was not retired, or has been removed already. */
export async function forgetRetired(database: Queryable, blobKey: string): Promise<boolean> {
  return (
    (await database.query(sql`DELETE FROM replaced_blobs WHERE blob_key = ${blobKey} RETURNING 1`))
      .length > 0
  );
}

/** A retrieval or a forward that began before a replacement may still read the old file. */
export function longRetiredFiles(database: Queryable) {
  return database.query<FileName>(sql`
    SELECT uid AS "sopInstanceUid", blob_key AS "blobKey" FROM replaced_blobs
    WHERE replaced_at < now() - interval '1 hour' LIMIT 500`);
}

export const fileTables = ['instances', 'quarantine'] as const;

export function filesAfter(
  database: Queryable,
  table: (typeof fileTables)[number],
  key: number,
  limit = 200,
) {
  return database.query<IndexedFile>(sql`
    SELECT ${fileColumns} FROM ${sql.identifier(table)} i WHERE i.key > ${key} ORDER BY i.key LIMIT ${limit}`);
}

export async function countFiles(database: Queryable): Promise<number> {
  const [row] = await database.query<{ count: number }>(sql`
    SELECT (SELECT count(*) FROM instances) + (SELECT count(*) FROM quarantine) AS count`);
  return row?.count ?? 0;
}

export async function findFile(database: Queryable, { sopInstanceUid: uid, blobKey }: FileName) {
  const rows = await database.query<IndexedFile>(sql`
    SELECT ${fileColumns} FROM instances i WHERE uid = ${uid} AND blob_key = ${blobKey}
    UNION ALL SELECT ${fileColumns} FROM quarantine i WHERE uid = ${uid} AND blob_key = ${blobKey}`);
  return rows.at(0);
}

/** Over `damaged_files d`: no good copy has taken its place. */
const unrepaired = sql`(${referenced(sql`d.uid`, sql`d.blob_key`)} OR d.received_sha256 IS NOT NULL
  AND NOT EXISTS (SELECT FROM instances i WHERE i.uid = d.uid AND i.received_sha256 = d.received_sha256)
  AND NOT EXISTS (SELECT FROM quarantine i WHERE i.uid = d.uid AND i.received_sha256 = d.received_sha256))`;

/**
 * Returns whether that is news, and of a file that is still needed. `receivedSha256` is given for a
 * file that the index does not refer to.
 */
export async function markDamaged(
  transaction: Transaction,
  file: FileName,
  state: Damage,
  receivedSha256?: Buffer,
): Promise<boolean> {
  const marked = await transaction.query(sql`
    INSERT INTO damaged_files AS old (blob_key, uid, state, received_sha256)
    SELECT * FROM (
      SELECT ${file.blobKey}::text AS blob_key, ${file.sopInstanceUid}::text AS uid, ${state}::text,
        ${receivedSha256}::bytea AS received_sha256) d
    WHERE ${unrepaired}
    ON CONFLICT (blob_key) DO UPDATE SET state = excluded.state WHERE old.state <> excluded.state
    RETURNING 1`);
  if (marked.length > 0)
    transaction.queue({ kind: JobKinds.RecheckDamaged, delaySeconds: RECHECK_SECONDS });
  return marked.length > 0;
}

export const RECHECK_SECONDS = 600;

export async function clearDamage(database: Queryable, blobKey: string): Promise<void> {
  await database.query(sql`DELETE FROM damaged_files WHERE blob_key = ${blobKey}`);
}

export interface DamagedFile extends FileName {
  state: Damage;
  foundAt: Date;
  /** False for a file that a reindex would not take. */
  indexed: boolean;
}

export function damagedFiles(database: Queryable, after: string, limit: number) {
  return database.query<DamagedFile>(sql`
    SELECT uid AS "sopInstanceUid", blob_key AS "blobKey", state, found_at AS "foundAt",
      received_sha256 IS NULL AS indexed
    FROM damaged_files d WHERE blob_key > ${after} AND ${unrepaired} ORDER BY blob_key LIMIT ${limit}`);
}

export async function* allDamagedFiles(database: Queryable): AsyncGenerator<DamagedFile> {
  for (let after: string | undefined = ''; after !== undefined; ) {
    const files: DamagedFile[] = await damagedFiles(database, after, 200);
    yield* files;
    after = files.at(-1)?.blobKey;
  }
}

export function countDamaged(database: Queryable) {
  return database.query<{ state: Damage; count: number }>(sql`
    SELECT state, count(*) FROM damaged_files d WHERE ${unrepaired} GROUP BY state`);
}

/** Forgets the damaged files that a good copy has replaced, and has them removed. */
export async function retireRepaired(database: Queryable): Promise<void> {
  await database.query(sql`
    WITH repaired AS (DELETE FROM damaged_files d WHERE NOT ${unrepaired} RETURNING blob_key, uid)
    INSERT INTO replaced_blobs SELECT * FROM repaired ON CONFLICT DO NOTHING`);
}
