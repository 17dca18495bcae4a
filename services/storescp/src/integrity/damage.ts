import type { ServiceContext } from '@gantry/runtime';
import type { Damage } from '../files/kept-file.ts';
import { checkFile } from '../files/kept-file.ts';
import type { FileName } from '../index/files.ts';
import {
  allDamagedFiles,
  clearDamage,
  countDamaged,
  findFile,
  markDamaged,
  retireRepaired,
} from '../index/files.ts';
import type { IndexedFile } from '../index/stored-object.ts';

export class DamagedFileError extends Error {
  override name = 'DamagedFileError';

  constructor({ sopInstanceUid }: Pick<FileName, 'sopInstanceUid'>, state: Damage) {
    super(`the stored file is ${state}: send instance ${sopInstanceUid} again`);
  }
}

/** Notes, logs and audits a file that fails its hash, once. Returns whether that was news. */
export async function reportDamage(
  { database, log }: ServiceContext,
  file: FileName,
  state: Damage,
  receivedSha256?: Buffer,
): Promise<boolean> {
  const { sopInstanceUid, blobKey } = file;
  const isNews = await database.transaction(async (transaction) => {
    if (!(await markDamaged(transaction, file, state, receivedSha256))) return false;
    transaction.audit({
      ...{
        kind: 'instances-accessed',
        action: 'R',
        outcome: 'failed',
        reason: `the stored file is ${state}`,
      },
      entities: [{ type: 'instance', id: sopInstanceUid }],
    });
    return true;
  });
  if (isNews) log.error({ sopInstanceUid, blobKey }, `a stored file is ${state}`);
  return isNews;
}

/** Reads a file back, and makes the index say what was found. */
export async function inspectFile(
  context: ServiceContext,
  file: IndexedFile,
): Promise<'intact' | Damage> {
  const state = await checkFile(context.blobs, file);
  if (state !== 'intact') await reportDamage(context, file, state);
  else if (file.damaged) await clearDamage(context.database, file.blobKey);
  return state;
}

/** Forgets the damage of files that were sent again, or put back from a backup. True if some is left. */
export async function recheckDamaged(
  context: ServiceContext,
  signal: AbortSignal,
): Promise<boolean> {
  const { database, blobs } = context;
  await retireRepaired(database);
  for await (const damaged of allDamagedFiles(database)) {
    signal.throwIfAborted();
    const file = await findFile(database, damaged);
    const isSettled = file
      ? (await inspectFile(context, file)) === 'intact'
      : !(await blobs.stat(damaged.blobKey));
    if (isSettled) await clearDamage(database, damaged.blobKey);
  }
  return (await countDamaged(database)).length > 0;
}
