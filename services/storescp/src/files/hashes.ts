// The hash of a file's data set outlives the index. It is in the file's name; where the name was
// chosen before the last byte was known, or by format 1, it is in a note under `hashes/`.

import type { BlobStore } from '@gantry/runtime';
import { BlobNotFoundError } from '@gantry/runtime';
import type { KeptFile } from './kept-file.ts';

const hashInName = (blobKey: string) => /-([0-9a-f]{64})\.dcm$/.exec(blobKey)?.[1];
const noteOf = (blobKey: string) => `hashes/${blobKey}.sha256`;

export async function keepHash(
  blobs: BlobStore,
  { blobKey, sha256 }: Pick<KeptFile, 'blobKey' | 'sha256'>,
): Promise<void> {
  if (!hashInName(blobKey)) await blobs.put(noteOf(blobKey), Buffer.from(sha256.toString('hex')));
}

/** Undefined if none was kept. */
export async function keptHash(blobs: BlobStore, blobKey: string): Promise<Buffer | undefined> {
  try {
    return Buffer.from(
      hashInName(blobKey) ?? String(await blobs.readBytes(noteOf(blobKey))),
      'hex',
    );
  } catch (error) {
    if (error instanceof BlobNotFoundError) return undefined;
    throw error;
  }
}

export async function deleteFile(blobs: BlobStore, blobKey: string): Promise<void> {
  await blobs.delete(blobKey);
  if (!hashInName(blobKey)) await blobs.delete(noteOf(blobKey));
}
