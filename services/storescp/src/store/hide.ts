// What the changes that stand make of an image that is being filed.

import type { NamedPatient } from '@gantry/identity';
import type { ServiceContext, Transaction } from '@gantry/runtime';
import type { NewChange } from '../correct/changes.ts';
import { makeChange } from '../correct/changes.ts';
import { rejects } from '../correct/rejections.ts';
import type { KeptFile } from '../files/kept-file.ts';
import type { Change, Treatment } from '../filing/change.ts';
import { treat } from '../filing/change.ts';
import { saidBy } from '../filing/claim.ts';
import type { Hiding } from '../filing/hold-reasons.ts';
import { hidings } from '../filing/hold-reasons.ts';
import type { Image } from '../filing/image.ts';
import { agentOf } from '../filing/policy.ts';
import type { RejectionNote } from '../filing/rejection-note.ts';
import { readRejectionNote, rejectionTitles } from '../filing/rejection-note.ts';
import type { Ruling } from '../filing/ruling.ts';
import { dropChangedImages } from '../index/changed-images.ts';
import { changesBearingOn, findChange, queueChange } from '../index/changes.ts';
import { earlierRuling } from '../index/claims.ts';
import { retireFile } from '../index/files.ts';
import { findHeld, removeHeld } from '../index/quarantine.ts';

export interface Arriving {
  image: Image;
  file: KeptFile;
  /** The ruling that a person has made on this very image. */
  ruling?: Ruling | undefined;
  receivedAt?: Date | undefined;
}

export async function treatmentOf(
  transaction: Transaction,
  { image, file, ruling }: Arriving,
): Promise<Treatment> {
  const given = ruling ?? (await earlierRuling(transaction, saidBy(image)));
  const { studyInstanceUid } = given ?? image;
  const changes = await changesBearingOn(
    transaction,
    image.sopInstanceUid,
    file.receivedSha256,
    studyInstanceUid,
  );
  return treat(image, given, changes);
}

/** A note takes effect once, however often it is sent or filed. */
export async function applyNote(
  context: ServiceContext,
  transaction: Transaction,
  { image, file }: Arriving,
  { title, sopInstanceUids }: RejectionNote,
): Promise<void> {
  const id = file.receivedSha256.toString('hex', 0, 10);
  if (await findChange(transaction, id)) return;
  const { sopInstanceUid, studyInstanceUid, patient, sender } = image;
  const made: NewChange = {
    ...{ kind: 'reject', title, note: { sopInstanceUid, said: saidBy(image) } },
    ...{ studyInstanceUid, patient, agent: agentOf(sender), reason: rejectionTitles[title][1] },
  };
  await makeChange(context, transaction, made, {
    id,
    named: sopInstanceUids.map((uid) => ({ uid, sha256: '' })),
  });
}

/** An image that was only let go is wanted again if it is sent again. The new file takes the old one's place. */
async function takeBack(
  transaction: Transaction,
  { image, file }: Arriving,
  change: Change,
): Promise<void> {
  const { sopInstanceUid: uid } = image;
  const earlier = await findHeld(transaction, uid, file.receivedSha256);
  if (earlier) {
    await removeHeld(transaction, earlier.key);
    await retireFile(transaction, uid, earlier.blobKey);
  }
  await dropChangedImages(transaction, change.id, [uid]);
  await queueChange(transaction, change.id);
}

/** Why the image is not to be seen, if so. `isSent`: a device is sending it right now. */
export async function hidingOf(
  context: ServiceContext,
  transaction: Transaction,
  arriving: Arriving,
  { deletion, rejections }: Treatment,
  { isSent, chart }: { isSent: boolean; chart: NamedPatient | undefined },
): Promise<Hiding | undefined> {
  const { image, file, receivedAt = new Date() } = arriving;
  if (deletion && !isSent) return hidings.deleted;
  if (deletion) await takeBack(transaction, arriving, deletion);
  if (readRejectionNote(image.header)) return hidings.note;
  for (const { change, ruling } of rejections) {
    const named = { said: saidBy(image), ruling, receivedAt, chart };
    if (change.lists !== 'image' && !(await rejects(context, transaction, change, named))) continue;
    const isWanted =
      isSent &&
      change.title === 'retention-expired' &&
      (await findHeld(transaction, image.sopInstanceUid, file.receivedSha256));
    if (!isWanted) return hidings.rejected;
    await takeBack(transaction, arriving, change);
  }
  return undefined;
}
