import type { ServiceContext, Transaction } from '@gantry/runtime';
import { applyAgain, changing } from '../correct/changes.ts';
import type { KeptChange } from '../files/changes.ts';
import { readChanges } from '../files/changes.ts';
import { reopenBin } from '../index/bin.ts';
import { addChangedImages, dropChangedImages, imagesOfChange } from '../index/changed-images.ts';
import {
  findChange,
  finishChange,
  queueChange,
  rejectionNotes,
  saveChange,
} from '../index/changes.ts';

/** The blob store has each change before the index does, so the index lacks one only after a loss. */
async function restoreChange(
  context: ServiceContext,
  transaction: Transaction,
  { change, images }: KeptChange,
) {
  const known = await findChange(transaction, change.id);
  const isNews =
    !known || (!known.undone && change.undone) || (!('purgedAt' in known) && 'purgedAt' in change);
  if (known && (change.kind === 'delete' || change.kind === 'reject')) {
    const kept = new Set(images.map(({ uid }) => uid));
    const sentAgain = (await imagesOfChange(transaction, change.id)).filter(
      ({ uid }) => !kept.has(uid),
    );
    await dropChangedImages(
      transaction,
      change.id,
      sentAgain.map(({ uid }) => uid),
    );
  }
  if (!isNews) return;
  await saveChange(transaction, change);
  if (!known) await addChangedImages(transaction, change.id, images, false);
  // What the quarantine's decisions made of each image is among the decisions.
  if (!known && (change.kind === 'release' || change.kind === 'dismiss'))
    await finishChange(transaction, change.id);
  else await applyAgain(context, transaction, change);
}

/** Before the files, so that nothing which a change hides is seen for a moment. */
export async function restoreChanges(context: ServiceContext): Promise<void> {
  for await (const kept of readChanges(context.blobs))
    await changing(context, (transaction) => restoreChange(context, transaction, kept));
}

/** After the files: by now each image has its patient, and one that was purged may have come back from a backup. */
export function settleChanges(context: ServiceContext): Promise<void> {
  return changing(context, async (transaction) => {
    for (const { id } of await rejectionNotes(transaction, { since: new Date(0).toISOString() }))
      await queueChange(transaction, id);
    await reopenBin(transaction);
  });
}
