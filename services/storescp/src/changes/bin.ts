// The one place where an image's last file is removed.

import { identityOf, NO_DEMOGRAPHICS } from '@gantry/identity';
import type { Job, JobResult, ServiceContext, Transaction } from '@gantry/runtime';
import { HttpError, patientResourceId } from '@gantry/runtime';
import { announcePurge } from '../announce/series.ts';
import { auditEntryOf, changing, keepChange } from '../correct/changes.ts';
import { legalHoldOn, refuseIfHeld } from '../correct/legal-holds.ts';
import { deleteFile } from '../files/hashes.ts';
import type { Act, ChangeOf } from '../filing/change.ts';
import {
  binHasAnything,
  binnedFiles,
  forgetImages,
  markEmptied,
  retiredFilesOf,
} from '../index/bin.ts';
import { dueDeletions, findChange, saveChange, timeOfChange } from '../index/changes.ts';
import { isReferenced } from '../index/files.ts';
import { JobKinds } from '../index/job-kinds.ts';
import { changeNamed } from './requests.ts';

const BATCH = 500;

/** From here on a deletion cannot be undone. Of its patient, only the ID stays with it. */
export async function beginPurge(
  context: ServiceContext,
  transaction: Transaction,
  deletion: ChangeOf<'delete'>,
  act: Partial<Omit<Act, 'at'>>,
): Promise<void> {
  if (deletion.purgedAt) return;
  const patient = { ...identityOf(deletion.patient), ...NO_DEMOGRAPHICS };
  const change = { ...deletion, patient, purgedAt: await timeOfChange(transaction) };
  await saveChange(transaction, change);
  const entry = auditEntryOf(change, await keepChange(context, transaction, change));
  transaction.audit({ ...entry, kind: 'instances-purged', agent: act.agent, reason: act.reason });
}

/** Files go before their rows, so that a crash leaves none for a reindex to find. */
export async function purge(
  context: ServiceContext,
  change: ChangeOf<'delete'>,
  signal: AbortSignal,
): Promise<void> {
  const { database, blobs } = context;
  for (;;) {
    signal.throwIfAborted();
    const files = await binnedFiles(database, change.id, BATCH);
    if (files.length === 0) return markEmptied(database, change.id);
    for (const { blobKey } of files) await deleteFile(blobs, blobKey);
    for (const retired of await retiredFilesOf(
      database,
      files.map(({ sopInstanceUid }) => sopInstanceUid),
    )) {
      if (!(await isReferenced(database, retired.sopInstanceUid, retired.blobKey)))
        await deleteFile(blobs, retired.blobKey);
    }
    await changing(context, async (transaction) => {
      await forgetImages(transaction, files, change.patient);
      await announcePurge(context, transaction, patientResourceId(change.patient), files);
    });
  }
}

export function purgeNow(context: ServiceContext, id: string, act: Omit<Act, 'at'>): Promise<void> {
  return changing(context, async (transaction) => {
    const change = await changeNamed(transaction, id);
    if (change.kind !== 'delete' || change.undone)
      throw new HttpError(409, `change ${id} has nothing in the bin`);
    await refuseIfHeld(context, transaction, change);
    await beginPurge(context, transaction, change, act);
    transaction.queue({ kind: JobKinds.EmptyBin, reschedule: true });
  });
}

export async function emptyBin(
  context: ServiceContext,
  { signal, report }: Job,
): Promise<JobResult> {
  const { binDays } = context.site.current.spec.retention;
  let done = 0;
  for await (const id of dueDeletions(context.database, binDays)) {
    const purged = await changing(context, async (transaction) => {
      const change = await findChange(transaction, id);
      if (change?.kind !== 'delete' || change.undone) return undefined;
      if (!change.purgedAt && (await legalHoldOn(context, transaction, change))) return undefined;
      await beginPurge(context, transaction, change, {
        reason: `it has been in the bin for ${binDays} days`,
      });
      return change;
    });
    if (purged) await purge(context, purged, signal);
    report({ done: ++done });
  }
  return (await binHasAnything(context.database)) ? { againInSeconds: 3600 } : undefined;
}
