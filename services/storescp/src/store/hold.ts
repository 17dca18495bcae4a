import type { AuditEntry, BlobStore } from '@gantry/runtime';
import { patientResourceId, type ServiceContext, type Transaction } from '@gantry/runtime';
import { imageName, recordDecision } from '../files/decisions.ts';
import { checkFile } from '../files/kept-file.ts';
import type { Hold } from '../filing/hold-reasons.ts';
import type { Image } from '../filing/image.ts';
import { agentOf } from '../filing/policy.ts';
import { clearDamage, retireFile } from '../index/files.ts';
import type { Held } from '../index/quarantine.ts';
import { findHeld, insertHeld, isDismissed } from '../index/quarantine.ts';

/** Of two files with the same content the first stays, unless it is damaged. */
export async function holdFile(
  blobs: BlobStore,
  transaction: Transaction,
  held: Held,
): Promise<void> {
  const {
    image: { sopInstanceUid },
    file,
  } = held;
  const earlier = await findHeld(transaction, sopInstanceUid, file.receivedSha256);
  if (earlier && earlier.blobKey !== file.blobKey) {
    const isIntact = (await checkFile(blobs, earlier)) === 'intact';
    await retireFile(transaction, sopInstanceUid, (isIntact ? file : earlier).blobKey);
    if (isIntact) return clearDamage(transaction, earlier.blobKey);
  }
  await insertHeld(transaction, held);
}

function arrivalOf(image: Image, hold: Held['hold']): Omit<AuditEntry, 'kind'> {
  return {
    action: 'C',
    reason: hold.detail,
    agent: agentOf(image.sender),
    patientIds: image.patient.id ? [patientResourceId(image.patient)] : [],
    entities: [
      { type: 'study', id: image.studyInstanceUid },
      { type: 'instance', id: image.sopInstanceUid, details: { reason: hold.reason } },
    ],
  };
}

export async function quarantineImage(
  { blobs }: ServiceContext,
  transaction: Transaction,
  held: Held & { hold: Hold },
): Promise<void> {
  const { image, file, hold } = held;
  const dismissed = await isDismissed(transaction, held);
  await holdFile(blobs, transaction, { ...held, dismissed });
  await recordDecision(blobs, {
    images: [imageName(image.sopInstanceUid, file.receivedSha256)],
    held: { ...hold, dismissed },
  });
  transaction.audit({ ...arrivalOf(image, hold), kind: 'instances-quarantined' });
}

/** Keeps a rejection note, or an image that one has named. No series' announcement will audit it. */
export async function keepHidden(
  { blobs }: ServiceContext,
  transaction: Transaction,
  held: Held,
): Promise<void> {
  const { image, hold } = held;
  await holdFile(blobs, transaction, held);
  transaction.audit({ ...arrivalOf(image, hold), kind: 'instances-stored' });
}
