import type { DicomObject } from '@gantry/dicom';
import { DataSet, DicomError, Tag } from '@gantry/dicom';
import type { BlobEntry, BlobStore, ServiceContext, Transaction } from '@gantry/runtime';
import { withdraw } from '../correct/withdraw.ts';
import { imageName } from '../files/decisions.ts';
import { keepHash, keptHash } from '../files/hashes.ts';
import type { KeptFile } from '../files/kept-file.ts';
import { hashOf } from '../files/kept-file.ts';
import { provenanceOf, readBlobHeader } from '../files/provenance.ts';
import { withRulesOf } from '../files/rules.ts';
import type { FormerHold } from '../filing/hold-reasons.ts';
import { hidings } from '../filing/hold-reasons.ts';
import { describeImage, isUsableUid } from '../filing/image.ts';
import { textOf } from '../filing/patient-changes.ts';
import { policyFor } from '../filing/policy.ts';
import { Refusal } from '../filing/refusal.ts';
import { ifStanding } from '../index/claims.ts';
import type { FileName } from '../index/files.ts';
import { clearDamage, isReferenced, isRetired, retireFile } from '../index/files.ts';
import { findInstance } from '../index/instances.ts';
import { UNLIMITED } from '../integrity/open-file.ts';
import { claimOfHeld } from '../quarantine/refile.ts';
import type { Filing } from '../store/file-image.ts';
import { fileImage, inNewTransaction } from '../store/file-image.ts';
import { holdFile } from '../store/hold.ts';
import type { WorklistClient } from '../worklist/client.ts';
import type { Decisions } from './replay.ts';

const NOBODY = { callingAeTitle: 'reindex', calledAeTitle: '', address: '' };
const NO_TRACE = { traceparent: '', tracestate: '' };
/** A younger file may belong to a transfer or a compression that is about to commit. */
const SETTLED_MS = 60 * 60_000;

export type Restored =
  | { outcome: 'known' | 'restored' | 'spare' }
  | { outcome: 'quarantined'; studyUid?: string }
  | { outcome: 'deferred' }
  | { outcome: 'unreadable'; problem: string }
  | { outcome: 'damaged'; file: FileName; receivedSha256: Buffer };

export interface Reindexing {
  context: ServiceContext;
  worklist: WorklistClient;
  decisions: Decisions;
  /** Leaves the images that were held for a later round. */
  defersHeld: boolean;
}

/** An index from a backup still shows the images that were withdrawn since. */
async function withdrawAgain({ context, decisions }: Reindexing, uid: string): Promise<boolean> {
  const shown = await findInstance(context.database, uid);
  const { held, at = '' } = (shown && decisions.get(imageName(uid, shown.receivedSha256))) ?? {};
  // One that was sent again after the decision was filed on its own merits.
  if (!shown || !held || shown.receivedAt > new Date(at)) return false;
  await context.database.transaction((transaction) =>
    withdraw(context, transaction, { instanceKeys: [shown.key] }, held, held),
  );
  return true;
}

/** Returns its claim's study, unless it has been deleted since. */
async function restoreHeld(
  blobs: BlobStore,
  transaction: Transaction,
  filing: Filing,
  hold: FormerHold,
) {
  const { claimKey, studyUid, isDeleted } = await claimOfHeld(transaction, filing, hold);
  const kept = isDeleted ? { hold: hidings.deleted } : { hold, dismissed: hold.dismissed };
  await holdFile(blobs, transaction, { ...filing, ...kept, claimKey });
  return isDeleted ? undefined : studyUid;
}

async function fileAgain(
  reindexing: Reindexing,
  blob: BlobEntry,
  { dataSet, meta }: DicomObject,
  file: KeptFile,
): Promise<Restored> {
  const { context, worklist, decisions } = reindexing;
  const origin = provenanceOf(meta);
  const sender = origin?.sender ?? NOBODY;
  const uid = textOf(dataSet, Tag.SOPInstanceUID);
  const { held, ruling: decided } = decisions.get(imageName(uid, file.receivedSha256)) ?? {};
  if (held && reindexing.defersHeld) return { outcome: 'deferred' };
  const ruling = await ifStanding(context.database, decided);
  const policy = await withRulesOf(context.blobs, policyFor(context.site.current, sender), origin);
  const image = describeImage(dataSet, sender, policy);
  const { studyInstanceUid, accessionNumber, patient } = image;
  const order = await worklist.askUnlessDown({
    studyInstanceUid,
    accessionNumber,
    patient,
    ...ruling,
  });
  const receivedAt = origin ? new Date(origin.receivedAt) : blob.modifiedAt;
  const filing: Filing = {
    image,
    file,
    order,
    ruling,
    receivedAt,
    trace: NO_TRACE,
    from: 'blob-store',
  };
  return inNewTransaction(context, async (transaction) => {
    if (held) {
      const studyUid = await restoreHeld(context.blobs, transaction, filing, held);
      return studyUid ? { outcome: 'quarantined', studyUid } : { outcome: 'restored' };
    }
    const filed = await fileImage(context, transaction, filing);
    if (filed.outcome === 'stored') return { outcome: 'restored' };
    if (filed.outcome !== 'duplicate') {
      await holdFile(context.blobs, transaction, { image, file, receivedAt, ...filed });
      if (filed.outcome === 'hidden') return { outcome: 'restored' };
      return { outcome: 'quarantined', studyUid: studyInstanceUid };
    }
    if (Date.now() - blob.modifiedAt.getTime() > SETTLED_MS)
      await retireFile(transaction, uid, blob.key);
    return { outcome: 'spare' };
  });
}

function asProblem(error: unknown): string {
  if (error instanceof DicomError || error instanceof Refusal) return error.message;
  throw error;
}

/** Nothing is believed of a file that fails its hash, least of all whose it is. */
export async function restoreFile(reindexing: Reindexing, blob: BlobEntry): Promise<Restored> {
  const { blobs, database } = reindexing.context;
  const { key: blobKey, size } = blob;
  const whole = await readBlobHeader(blobs, blob, { limits: UNLIMITED }).catch(asProblem);
  const head =
    typeof whole === 'string'
      ? await readBlobHeader(blobs, blob, { stopAfter: 0 }).catch(asProblem)
      : whole;
  const {
    meta,
    dataSet = new DataSet(),
    dataSetOffset = 0,
    transferSyntax = '',
  } = typeof head === 'string' ? {} : head;
  const uids = [
    meta && textOf(meta, Tag.MediaStorageSOPInstanceUID),
    textOf(dataSet, Tag.SOPInstanceUID),
  ].flatMap((uid) => (uid && isUsableUid(uid) ? uid : []));
  for (const uid of new Set(uids)) {
    const withdrawn = await withdrawAgain(reindexing, uid);
    if (await isReferenced(database, uid, blobKey))
      return { outcome: withdrawn ? 'quarantined' : 'known' };
  }
  if (await isRetired(database, blobKey)) return { outcome: 'spare' };

  const [kept, sha256] = await Promise.all([
    keptHash(blobs, blobKey),
    hashOf(blobs, blobKey, dataSetOffset),
  ]);
  const original = provenanceOf(meta)?.receivedSha256;
  const receivedSha256 = original ? Buffer.from(original, 'hex') : (kept ?? sha256);
  if (kept && !kept.equals(sha256))
    return { outcome: 'damaged', file: { blobKey, sopInstanceUid: uids[0] ?? '' }, receivedSha256 };
  if (typeof whole === 'string') return { outcome: 'unreadable', problem: whole };
  const file = {
    blobKey,
    size,
    dataSetOffset,
    sha256,
    receivedSha256,
    transferSyntaxUid: transferSyntax,
  };
  if (!kept) await keepHash(blobs, file);
  await clearDamage(database, blobKey);
  return fileAgain(reindexing, blob, whole, file).catch((error) => ({
    outcome: 'unreadable',
    problem: asProblem(error),
  }));
}
