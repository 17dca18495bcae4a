import { createHash } from 'node:crypto';
import { BlobNotFoundError, type BlobStore } from '@gantry/runtime';

/** A Part 10 file that is durable in the blob store. The hashes are of the data set alone. */
export interface KeptFile {
  blobKey: string;
  transferSyntaxUid: string;
  dataSetOffset: number;
  size: number;
  sha256: Buffer;
  receivedSha256: Buffer;
  /** Where the index has one, reads check this in place of the hash. */
  checksum?: Buffer | null;
}

export type Damage = 'missing' | 'damaged';

export async function hashOf(blobs: BlobStore, blobKey: string, start: number): Promise<Buffer> {
  const hash = createHash('sha256');
  for await (const chunk of await blobs.read(blobKey, { start })) hash.update(chunk);
  return hash.digest();
}

/** Reads the file back. Rejects if the store cannot be asked, which says nothing of the file. */
export async function checkFile(blobs: BlobStore, file: KeptFile): Promise<'intact' | Damage> {
  try {
    const found = await hashOf(blobs, file.blobKey, file.dataSetOffset);
    return found.equals(file.sha256) ? 'intact' : 'damaged';
  } catch (error) {
    if (error instanceof BlobNotFoundError) return 'missing';
    throw error;
  }
}
