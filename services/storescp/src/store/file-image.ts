import { lookupKeyOf, patientResourceId, UNIDENTIFIED } from '@gantry/identity';
import type { ServiceContext, TraceContext, Transaction } from '@gantry/runtime';
import { replaceFile } from '../correct/replace-file.ts';
import { type Settled, settleStudy } from '../correct/settle.ts';
import { withdraw } from '../correct/withdraw.ts';
import { checkFile, type KeptFile } from '../files/kept-file.ts';
import { changedImage } from '../filing/change.ts';
import type { StoredClaim } from '../filing/claim.ts';
import { saidBy } from '../filing/claim.ts';
import { correctImage } from '../filing/corrected-image.ts';
import type { Corrections } from '../filing/corrections.ts';
import type { Hiding, Hold } from '../filing/hold-reasons.ts';
import { hidings } from '../filing/hold-reasons.ts';
import type { Image } from '../filing/image.ts';
import { Refusal } from '../filing/refusal.ts';
import { readRejectionNote } from '../filing/rejection-note.ts';
import type { Ruling } from '../filing/ruling.ts';
import { checkRelated } from '../index/affected-studies.ts';
import { addChangedImages } from '../index/changed-images.ts';
import type { FiledAs } from '../index/claims.ts';
import { ensureClaim, noteVerdict } from '../index/claims.ts';
import { describeStudy, ensureSeries, redescribeStudy } from '../index/descriptions.ts';
import { clearDamage } from '../index/files.ts';
import { forwardReplacement } from '../index/forwards.ts';
import type { KnownInstance } from '../index/instances.ts';
import {
  findInstance,
  insertInstances,
  type Placement,
  shareWith,
  withRow,
} from '../index/instances.ts';
import { queueStudyCheck } from '../index/job-kinds.ts';
import { lockFacts } from '../index/locks.ts';
import { noteMatchedOrder } from '../index/orders.ts';
import { retrySiblings } from '../index/quarantine.ts';
import { insertStudy, lockStudy, type StudyRow } from '../index/studies.ts';
import { isWithdrawn } from '../index/withdrawal.ts';
import type { OrderAnswer } from '../worklist/client.ts';
import { applyNote, hidingOf, treatmentOf } from './hide.ts';
import { isCopyOf } from './same-image.ts';

export interface Filing {
  image: Image;
  file: KeptFile;
  /** What the worklist has said, for the case that no event has told of the order. */
  order: OrderAnswer;
  /** Only what a device is sending right now can be refused. */
  from: 'device' | 'quarantine' | 'blob-store';
  /** A person has decided on this very image. */
  ruling?: Ruling;
  receivedAt?: Date;
  /** A change has it filed again, and the audit trail knows. */
  audited?: boolean;
  /** The trace of an unscheduled study. */
  trace: TraceContext;
  /** Starts the span of the series within the study's trace. */
  startSpan?(parent: TraceContext): TraceContext;
}

export type FilingResult =
  | { outcome: 'stored'; placement?: Placement; corrections?: Corrections | null }
  | { outcome: 'duplicate' }
  | { outcome: 'quarantined'; hold: Hold; claimKey?: number }
  | { outcome: 'hidden'; hold: Hiding; claimKey: number };

const DIFFERING: Hold = {
  reason: 'differing-duplicate',
  detail: 'The archive holds other content under this SOP Instance UID',
};

/** Undefined if the image is not the known one. A copy that is, repairs a file that is damaged. */
async function asDuplicate(
  context: ServiceContext,
  transaction: Transaction,
  { image, file }: Filing,
  known: KnownInstance,
): Promise<FilingResult | undefined> {
  if (!known.receivedSha256.equals(file.receivedSha256)) {
    return (await isCopyOf(context, transaction, known, file))
      ? { outcome: 'duplicate' }
      : undefined;
  }
  if (known.blobKey === file.blobKey) return { outcome: 'stored' };
  if ((await checkFile(context.blobs, known)) === 'intact') {
    await clearDamage(transaction, known.blobKey);
    return { outcome: 'duplicate' };
  }
  if (!(await replaceFile(context, transaction, known, file, image.header))) {
    throw new Error('the instance changed while its file was being repaired');
  }
  context.log.warn({ sopInstanceUid: image.sopInstanceUid }, 'a lost or damaged file was replaced');
  return { outcome: 'stored' };
}

/** Whether differing content may take the place of what is known. */
function replaces({ image, from, ruling }: Filing): boolean {
  if (from !== 'device') return ruling !== undefined;
  const { device, storage } = image.policy;
  const policy = device.storage.differingDuplicates ?? storage.differingDuplicates;
  if (policy === 'Refuse') throw new Refusal('differing-duplicate', DIFFERING.detail);
  return policy === 'Replace';
}

function checkPermission({ image }: Filing, study?: StudyRow, known?: KnownInstance): void {
  const { device, storage } = image.policy;
  if (!known && device.storage.onlyKnownInstances) {
    throw new Refusal('unknown-instance', 'This device may send only instances that are known');
  }
  const foreign = study && study.callingAeTitle !== image.sender.callingAeTitle;
  if (foreign && storage.append === 'SameDevice' && !device.storage.appendToAnyStudy) {
    throw new Refusal('append-forbidden', 'This device may not add to the study of another');
  }
}

async function place(
  context: ServiceContext,
  transaction: Transaction,
  filing: Filing,
  claim: StoredClaim,
  { chart, cameWith, order, ...settled }: Settled,
  { filed, wanted }: FiledAs,
  applied: readonly string[],
): Promise<FilingResult> {
  const { image, file, receivedAt, trace } = filing;
  if (!chart) throw new Error('an image was filed in no chart');
  const idReplaced = filed === 'under-stand-in' && image.receivedPatient.id !== '';
  const isDecided = claim.ruling !== null || applied.length > 0;
  const corrected = correctImage(image, { wanted, idReplaced }, isDecided ? 'CORRECT' : 'COERCE');
  const { dataSet } = corrected;
  const study =
    settled.study ??
    (await insertStudy(transaction, { image, trace, cameWith, order, patientKey: chart.key }));
  await describeStudy(transaction, study.key, dataSet);
  const { traceparent } = filing.startSpan?.(study) ?? study;
  const restored = filing.from === 'blob-store';
  const series = await ensureSeries(transaction, study.key, image, dataSet, {
    traceparent,
    restored,
  });
  const placement = {
    // A replica of the earlier release reads only whole rows.
    shared: context.rollout.isOver
      ? await shareWith(transaction, series.key, claim.key, image, dataSet)
      : undefined,
    seriesKey: series.key,
    claimKey: claim.key,
    epoch: series.epoch,
    wanted,
    idReplaced,
  };
  const instance = withRow({ image, file, placement, corrected, receivedAt, restored });
  if ((await insertInstances(transaction, [instance])).size === 0) throw new LostRace();
  await noteVerdict(transaction, claim.key, { filed, wanted });
  const listed = [changedImage({ ...image, ...file })];
  for (const id of applied) await addChangedImages(transaction, id, listed, false);
  if (filing.from === 'quarantine') await forwardReplacement(transaction, image.sopInstanceUid);
  if (!claim.filed) await retrySiblings(transaction, claim);
  // It may have come before the images that describe the study so far.
  if (!claim.filed && settled.study && filing.from === 'quarantine')
    await redescribeStudy(transaction, study.key);
  // Each image that follows a ruling or a change is noted, so none takes the short way.
  return {
    outcome: 'stored',
    placement: isDecided ? undefined : placement,
    corrections: corrected.corrections,
  };
}

/** Another transfer filed the same SOP Instance UID first; a new transaction will find it. */
class LostRace extends Error {}

/** The transaction that `fileImage` needs. */
export async function inNewTransaction<Result>(
  { database }: ServiceContext,
  work: (transaction: Transaction) => Promise<Result>,
): Promise<Result> {
  try {
    return await database.transaction(work);
  } catch (error) {
    if (error instanceof LostRace) return database.transaction(work);
    throw error;
  }
}

/** Decides where an image belongs and files it there. The caller keeps what it holds back or hides. */
export async function fileImage(
  context: ServiceContext,
  transaction: Transaction,
  given: Filing,
): Promise<FilingResult> {
  const { order } = given;
  const findKnown = () => findInstance(transaction, given.image.sopInstanceUid);
  // Before any lock, as a duplicate has its file read back.
  const early = await findKnown();
  const duplicate = early && (await asDuplicate(context, transaction, given, early));
  if (duplicate) return duplicate;

  const note = readRejectionNote(given.image.header);
  await lockFacts(transaction, note ? 'change' : 'read');
  const said = saidBy(given.image);
  const treatment = await treatmentOf(transaction, given);
  const { ruling } = treatment;
  const filing = { ...given, image: treatment.image };
  const { image } = filing;
  const uid = image.studyInstanceUid;
  const study = await lockStudy(transaction, uid);
  // Two studies that begin one patient's chart must see each other.
  if (said.patient.id || said.standIn?.issuer !== UNIDENTIFIED)
    await transaction.lock(`patient/${lookupKeyOf(said.patient)}`);
  const known = await findKnown();
  const raced =
    known && known.key !== early?.key && (await asDuplicate(context, transaction, filing, known));
  if (raced) return raced;
  const isSent = filing.from === 'device';
  if (isSent) checkPermission(filing, study, known);
  const hiding = await hidingOf(context, transaction, given, treatment, {
    isSent,
    chart: study?.patient,
  });
  if (hiding) {
    if (note && hiding === hidings.note) await applyNote(context, transaction, given, note);
    const claim = await ensureClaim(transaction, {
      said,
      ruling,
      wrongEntry: false,
      receivedAt: filing.receivedAt,
    });
    return { outcome: 'hidden', hold: hiding, claimKey: claim.key };
  }
  if (known && !replaces(filing)) return { outcome: 'quarantined', hold: DIFFERING };

  if (order === 'unreachable') queueStudyCheck(transaction, uid);
  else if (order !== 'unscheduled') await noteMatchedOrder(transaction, order);
  const wrongEntry = await isWithdrawn(transaction, given.image);
  const claim = await ensureClaim(transaction, {
    said,
    ruling,
    wrongEntry,
    receivedAt: filing.receivedAt,
  });
  const settled = await settleStudy(context, transaction, uid, { arriving: claim.key });
  const outcome = settled.outcomes.get(claim.key);
  if (!outcome) throw new Error('an image got no verdict');
  if ('reason' in outcome) return { outcome: 'quarantined', hold: outcome, claimKey: claim.key };
  const rival = known && (await findKnown());
  if (rival) {
    // A UID that two studies share is a device's fault, not a new version.
    if (!given.ruling && rival.studyKey !== settled.study?.key)
      return { outcome: 'quarantined', hold: DIFFERING };
    const replaced: Hold = { reason: 'replaced', detail: 'Other content took its place' };
    const options = { dismissed: true, keepStudy: settled.study?.key };
    await withdraw(context, transaction, { instanceKeys: [rival.key] }, replaced, options);
    await redescribeStudy(transaction, rival.studyKey);
    queueStudyCheck(transaction, rival.studyUid);
    await checkRelated(transaction, rival.studyUid, true);
  }
  if (ruling && !given.ruling && !given.audited && filing.from !== 'blob-store') {
    transaction.audit({
      kind: 'instances-corrected',
      action: 'U',
      reason: 'follows the decision on earlier images of its series',
      patientIds: [patientResourceId(settled.chart ?? ruling.patient)],
      entities: [
        { type: 'study', id: uid },
        { type: 'instance', id: image.sopInstanceUid },
      ],
    });
  }
  return place(context, transaction, filing, claim, settled, outcome, treatment.applied);
}
