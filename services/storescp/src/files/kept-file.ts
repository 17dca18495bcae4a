import { createHash } from 'node:crypto';
import { BlobNotFoundError, type BlobStore, type Queryable, sql } from '@gantry/runtime';

/** A Part 10 file that is durable in the blob store. The hashes are of the data set alone. */
export interface KeptFile {
  blobKey: string;
  transferSyntaxUid: string;
  dataSetOffset: number;
  size: number;
  sha256: Buffer;
  receivedSha256: Buffer;
}

/** The select list of a `KeptFile`, over `instances i` or `quarantine i`. */
export const keptColumns = sql`
  i.blob_key AS "blobKey", i.transfer_syntax_uid AS "transferSyntaxUid",
  i.data_set_offset AS "dataSetOffset", i.size, i.sha256, i.received_sha256 AS "receivedSha256"`;

export async function hashOf(blobs: BlobStore, blobKey: string, start: number): Promise<Buffer> {
  const hash = createHash('sha256');
  for await (const chunk of await blobs.read(blobKey, { start })) hash.update(chunk);
  return hash.digest();
}

/** Reads the file back. Rejects if the store cannot be asked, which says nothing of the file. */
export async function checkFile(
  blobs: BlobStore,
  file: KeptFile,
): Promise<'intact' | 'missing' | 'damaged'> {
  try {
    const found = await hashOf(blobs, file.blobKey, file.dataSetOffset);
    return found.equals(file.sha256) ? 'intact' : 'damaged';
  } catch (error) {
    if (error instanceof BlobNotFoundError) return 'missing';
    throw error;
  }
}

/** Marks a file for removal, which comes later and only if nothing refers to it by then. */
export async function retireFile(database: Queryable, uid: string, blobKey: string): Promise<void> {
  await database.query(sql`
    INSERT INTO replaced_blobs (blob_key, uid) VALUES (${blobKey}, ${uid})
    ON CONFLICT DO NOTHING`);
}

export async function isReferenced(
  database: Queryable,
  uid: string,
  blobKey: string,
): Promise<boolean> {
  const rows = await database.query(sql`
    SELECT 1 FROM instances WHERE uid = ${uid} AND blob_key = ${blobKey}
    UNION ALL
    SELECT 1 FROM quarantine WHERE uid = ${uid} AND blob_key = ${blobKey}`);
  return rows.length > 0;
}
