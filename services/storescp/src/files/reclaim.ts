import { type ServiceContext, sql } from '@gantry/runtime';
import { isReferenced } from './kept-file.ts';

const MINUTE = 60_000;
/** Longer than any association may stay silent. */
const ABANDONED_MS = 15 * MINUTE;

interface Leftover {
  uid: string;
  blobKey: string;
}

/**
 * Frees space. It removes only what is known to be spare: a whole file that the index merely does
 * not know may be all that is left after the database was restored from a backup.
 */
export class Reclaimer {
  readonly #context: ServiceContext;
  /** Files whose filing broke off with the database out of reach, so perhaps after the commit. */
  readonly #inDoubt = new Map<Leftover, number>();

  constructor(context: ServiceContext) {
    this.#context = context;
  }

  doubt(file: Leftover): void {
    this.#inDoubt.set(file, Date.now());
  }

  async remove({ uid, blobKey }: Leftover): Promise<void> {
    const { database, blobs } = this.#context;
    if (!(await isReferenced(database, uid, blobKey))) await blobs.delete(blobKey);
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
    await database.query(sql`
      DELETE FROM commitments WHERE attempt_at IS NULL AND requested_at < now() - interval '31 days'`);
    // A retrieval or a forward that began before the replacement may still read the old file.
    const replaced = await database.query<Leftover>(sql`
      SELECT uid, blob_key AS "blobKey" FROM replaced_blobs
      WHERE replaced_at < now() - interval '1 hour' LIMIT 500`);
    for (const file of replaced) {
      await this.remove(file);
      await database.query(sql`DELETE FROM replaced_blobs WHERE blob_key = ${file.blobKey}`);
    }
    return replaced.length > 0;
  }
}
