import type { ServiceContext } from '@gantry/runtime';
import { deleteFile } from '../files/hashes.ts';
import { forgetOldCommitments } from '../index/commitments.ts';
import type { FileName } from '../index/files.ts';
import { forgetRetired, isReferenced, longRetiredFiles } from '../index/files.ts';
import { forgetOldPrefetches } from '../index/pulls.ts';

const MINUTE = 60_000;
/** Longer than any association may stay silent. */
const ABANDONED_MS = 15 * MINUTE;

/**
 * Frees space. It removes only what is known to be spare: a whole file that the index merely does
 * not know may be all that is left after the database was restored from a backup.
 */
export class Reclaimer {
  readonly #context: ServiceContext;
  /** Files whose filing broke off with the database out of reach, so perhaps after the commit. */
  readonly #inDoubt = new Map<FileName, number>();

  constructor(context: ServiceContext) {
    this.#context = context;
  }

  doubt(file: FileName): void {
    this.#inDoubt.set(file, Date.now());
  }

  async remove({ sopInstanceUid, blobKey }: FileName): Promise<void> {
    const { database, blobs } = this.#context;
    if (!(await isReferenced(database, sopInstanceUid, blobKey))) await deleteFile(blobs, blobKey);
  }

  /** Returns true if there is more to do. */
  async round(): Promise<boolean> {
    const { database, blobs, log } = this.#context;
    const partial = await blobs.reclaim(ABANDONED_MS);
    if (partial > 0) log.info({ files: partial }, 'removed what interrupted transfers had left');
    for (const [file, since] of this.#inDoubt) {
      if (Date.now() - since < ABANDONED_MS) break;
      await this.remove(file);
      this.#inDoubt.delete(file);
    }
    await forgetOldCommitments(database);
    await forgetOldPrefetches(database);
    const replaced = await longRetiredFiles(database);
    for (const file of replaced) {
      await this.remove(file);
      await forgetRetired(database, file.blobKey);
    }
    return replaced.length > 0;
  }
}
