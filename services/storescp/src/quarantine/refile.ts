import { DicomError } from '@gantry/dicom';
import {
  activeTraceContext,
  HttpError,
  patientResourceId,
  type ServiceContext,
  type Transaction,
} from '@gantry/runtime';
import { imageName, recordDecision } from '../files/decisions.ts';
import { readProvenance } from '../files/provenance.ts';
import { withRulesOf } from '../files/rules.ts';
import { saidBy } from '../filing/claim.ts';
import type { FormerHold, Hold } from '../filing/hold-reasons.ts';
import { describeImage, type Image } from '../filing/image.ts';
import { policyFor } from '../filing/policy.ts';
import { Refusal } from '../filing/refusal.ts';
import type { Ruling } from '../filing/ruling.ts';
import { ensureClaim, ifStanding } from '../index/claims.ts';
import { retireFile } from '../index/files.ts';
import { queueStudyCheck } from '../index/job-kinds.ts';
import { lockFacts } from '../index/locks.ts';
import type { HeldFile } from '../index/quarantine.ts';
import { keepHeld, nextToRetry, removeHeld, takeHeld } from '../index/quarantine.ts';
import { isWithdrawn } from '../index/withdrawal.ts';
import { DamagedFileError } from '../integrity/damage.ts';
import { receivedHeader } from '../integrity/open-file.ts';
import { type FilingResult, fileImage, inNewTransaction } from '../store/file-image.ts';
import type { Arriving } from '../store/hide.ts';
import { treatmentOf } from '../store/hide.ts';
import type { OrderAnswer, WorklistClient } from '../worklist/client.ts';

export async function readHeldImage(context: ServiceContext, held: HeldFile) {
  const { object } = await receivedHeader(context, held);
  const { blobs, site } = context;
  const policy = await withRulesOf(
    blobs,
    policyFor(site.current, held.sender),
    await readProvenance(blobs, held),
  );
  return describeImage(object.dataSet, held.sender, policy);
}

export interface Refiling {
  held: HeldFile;
  image: Image;
  order: OrderAnswer;
  ruling?: Ruling | undefined;
  /** A change has it filed again, and the audit trail knows. */
  audited?: boolean;
  /** Runs in the transaction that files the image. */
  onFiled?(transaction: Transaction): void;
}

/** Files a quarantined image if it can now be placed. Undefined if someone else has dealt with it. */
export function refile(
  context: ServiceContext,
  refiling: Refiling,
): Promise<FilingResult | undefined> {
  const { held, image, order, audited } = refiling;
  return inNewTransaction(context, async (transaction) => {
    await lockFacts(transaction, 'read');
    if (!(await takeHeld(transaction, held))) return undefined;
    const ruling = await ifStanding(transaction, refiling.ruling);
    const filed = await fileImage(context, transaction, {
      ...{ image, order, ruling, audited, file: held, receivedAt: held.receivedAt },
      ...{ from: 'quarantine', trace: activeTraceContext() },
    });
    const images = [imageName(image.sopInstanceUid, held.receivedSha256)];
    if (filed.outcome === 'quarantined') {
      // A ruling that cannot be carried out must leave nothing behind.
      if (ruling) throw new HttpError(409, filed.hold.detail);
      await keepHeld(transaction, held.key, filed);
      await recordDecision(context.blobs, { images, held: { ...filed.hold, dismissed: false } });
      return filed;
    }
    if (filed.outcome === 'hidden') {
      await keepHeld(transaction, held.key, filed);
      if (ruling || !audited) await recordDecision(context.blobs, { images, ruling });
      return filed;
    }
    await removeHeld(transaction, held.key);
    await recordDecision(context.blobs, {
      images,
      ruling,
    });
    if (filed.outcome === 'duplicate')
      await retireFile(transaction, image.sopInstanceUid, held.blobKey);
    else refiling.onFiled?.(transaction);
    return filed;
  });
}

/** Its claim, by the decisions and changes that stand, so that later facts reach it as they would have. */
export async function claimOfHeld(transaction: Transaction, arriving: Arriving, hold: Hold) {
  const { image, receivedAt } = arriving;
  const { ruling, deletion } = await treatmentOf(transaction, arriving);
  const wrongEntry =
    hold.reason === 'incorrect-worklist-entry' || (await isWithdrawn(transaction, image));
  const claim =
    hold.reason === 'differing-duplicate'
      ? undefined
      : await ensureClaim(transaction, { said: saidBy(image), ruling, wrongEntry, receivedAt });
  return {
    claimKey: claim?.key,
    studyUid: (ruling ?? image).studyInstanceUid,
    isDeleted: deletion !== undefined,
  };
}

/** Makes an image the case that it was before a change. */
export function holdAgain(
  context: ServiceContext,
  held: HeldFile,
  image: Image,
  former: FormerHold,
): Promise<void> {
  return context.database.transaction(async (transaction) => {
    await lockFacts(transaction, 'read');
    if (!(await takeHeld(transaction, held))) return;
    const arriving = { image, file: held, receivedAt: held.receivedAt };
    const { claimKey, studyUid } = await claimOfHeld(transaction, arriving, former);
    await keepHeld(transaction, held.key, { hold: former, claimKey, dismissed: former.dismissed });
    await recordDecision(context.blobs, {
      images: [imageName(image.sopInstanceUid, held.receivedSha256)],
      held: former,
    });
    queueStudyCheck(transaction, studyUid);
  });
}

/** False if the image must wait for the worklist. */
async function retry(
  context: ServiceContext,
  worklist: WorklistClient,
  held: HeldFile,
): Promise<boolean> {
  const image = await readHeldImage(context, held).catch(async (err) => {
    if (![DamagedFileError, DicomError, Refusal].some((kind) => err instanceof kind)) throw err;
    context.log.warn({ err, blobKey: held.blobKey }, 'a quarantined image cannot be read');
    await takeHeld(context.database, held);
  });
  if (!image) return true;
  const { studyInstanceUid, accessionNumber, patient, sopInstanceUid } = image;
  const order = await worklist.askUnlessDown({ studyInstanceUid, accessionNumber, patient });
  // Without a claim, nothing says that the archive has heard of the order that it conflicted with.
  if (order === 'unreachable' && !held.claimKey) return false;
  const onFiled = (transaction: Transaction) =>
    transaction.audit({
      kind: 'instances-corrected',
      action: 'U',
      reason: 'released from quarantine: the conflict no longer exists',
      patientIds: [patientResourceId(patient)],
      entities: [
        { type: 'study', id: studyInstanceUid },
        { type: 'instance', id: sopInstanceUid },
      ],
    });
  await refile(context, { held, image, order, onFiled });
  return true;
}

/**
 * Files a study's held images whose conflict a merge, a rename or an order may have settled. False
 * if some must wait for the worklist.
 */
export async function releaseHeld(
  context: ServiceContext,
  worklist: WorklistClient,
  studyUid: string,
  signal: AbortSignal,
): Promise<boolean> {
  for (;;) {
    signal.throwIfAborted();
    const held = await nextToRetry(context.database, studyUid);
    if (!held) return true;
    if (!(await retry(context, worklist, held))) return false;
  }
}
