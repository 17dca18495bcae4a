import { patientResourceId, type ServiceContext, sql, type Transaction } from '@gantry/runtime';
import { imageName, recordDecision } from '../files/decisions.ts';
import { type KeptFile, retireFile } from '../files/kept-file.ts';
import type { Image } from '../ingest/image.ts';
import { agentOf } from '../ingest/policy.ts';
import type { Hold } from './reasons.ts';

export interface Held {
  image: Image;
  file: KeptFile;
  hold: Hold;
  claimKey?: number;
  receivedAt?: Date;
  dismissed?: boolean;
}

/** When the same content is already there, this file takes the place of that one. */
export async function insertHeld(transaction: Transaction, held: Held): Promise<void> {
  const { image, file, hold } = held;
  const { sender, sopInstanceUid: uid } = image;
  const earlier = await transaction.query<{ blob_key: string }>(sql`
    SELECT blob_key FROM quarantine
    WHERE uid = ${uid} AND received_sha256 = ${file.receivedSha256} AND blob_key <> ${file.blobKey}`);
  for (const row of earlier) await retireFile(transaction, uid, row.blob_key);
  await transaction.query(sql`
    INSERT INTO quarantine (
      reason, detail, uid, series_uid, study_uid, sop_class_uid, modality, accession_number,
      received_patient, transfer_syntax_uid, blob_key, data_set_offset, size, sha256,
      received_sha256, calling_ae_title, called_ae_title, address, received_at, dismissed, claim_key)
    VALUES (
      ${hold.reason}, ${hold.detail}, ${uid}, ${image.seriesInstanceUid}, ${image.studyInstanceUid},
      ${image.sopClassUid}, ${image.modality}, ${image.accessionNumber},
      ${sql.json(image.receivedPatient)}, ${file.transferSyntaxUid}, ${file.blobKey},
      ${file.dataSetOffset}, ${file.size}, ${file.sha256}, ${file.receivedSha256},
      ${sender.callingAeTitle}, ${sender.calledAeTitle}, ${sender.address},
      ${held.receivedAt ?? new Date()}, ${held.dismissed ?? false}, ${held.claimKey ?? null})
    ON CONFLICT (uid, received_sha256) DO UPDATE SET
      blob_key = excluded.blob_key, transfer_syntax_uid = excluded.transfer_syntax_uid,
      data_set_offset = excluded.data_set_offset, size = excluded.size, sha256 = excluded.sha256`);
}

export async function quarantineImage(
  { blobs }: ServiceContext,
  transaction: Transaction,
  held: Held,
): Promise<void> {
  const { image, file, hold } = held;
  // A dismissal covers the later images of its series too.
  const earlier = await transaction.query(sql`
    SELECT FROM quarantine WHERE claim_key = ${held.claimKey ?? 0} AND reason = ${hold.reason} AND dismissed LIMIT 1`);
  const dismissed = earlier.length > 0;
  await insertHeld(transaction, { ...held, dismissed });
  await recordDecision(blobs, {
    images: [imageName(image.sopInstanceUid, file.receivedSha256)],
    held: { ...hold, dismissed },
  });
  transaction.audit({
    kind: 'instances-quarantined',
    action: 'C',
    reason: hold.detail,
    agent: agentOf(image.sender),
    patientIds: image.patient.id ? [patientResourceId(image.patient)] : [],
    entities: [
      { type: 'study', id: image.studyInstanceUid },
      { type: 'instance', id: image.sopInstanceUid, details: { reason: hold.reason } },
    ],
  });
}
