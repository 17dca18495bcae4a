import { DataSet, toDicomJson } from '@gantry/dicom';
import { lookupKeyOf, patientResourceId, sameDemographics, UNIDENTIFIED } from '@gantry/identity';
import { type ServiceContext, sql, type TraceContext, type Transaction } from '@gantry/runtime';
import { type Ruling, recordDecision } from '../files/decisions.ts';
import { checkFile, type KeptFile, keptColumns } from '../files/kept-file.ts';
import type { Image } from '../ingest/image.ts';
import { Refusal } from '../ingest/refusal.ts';
import { noteMatchedOrder } from '../orders/orders.ts';
import type { OrderAnswer } from '../orders/worklist-client.ts';
import type { Hold } from '../quarantine/reasons.ts';
import { withdraw } from '../quarantine/withdraw.ts';
import { isWithdrawn } from '../quarantine/withdrawn-steps.ts';
import { awaitsFacts, earlierRuling, ensureClaim, type StoredClaim, saidBy } from './claims.ts';
import { correct, insertInstances, type Placement } from './instance.ts';
import { type Outcome, type Settled, settleStudy } from './settle.ts';
import {
  describeStudy,
  ensureSeries,
  insertStudy,
  lockFacts,
  lockStudy,
  type StudyRow,
} from './study.ts';
import { swapFile } from './swap-file.ts';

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
  /** The trace of an unscheduled study. */
  trace: TraceContext;
  /** Starts the span of the series within the study's trace. */
  startSpan?(parent: TraceContext): TraceContext;
}

export type Filed =
  | { outcome: 'stored'; placement?: Placement; corrected: boolean }
  | { outcome: 'duplicate' }
  | { outcome: 'quarantined'; hold: Hold; claimKey?: number };

type Known = KeptFile & { key: number };

const DIFFERING: Hold = {
  reason: 'differing-duplicate',
  detail: 'The archive holds other content under this SOP Instance UID',
};

/** The image as a ruling has it: perhaps in another study. */
function underRuling(image: Image, { studyInstanceUid, accessionNumber }: Ruling): Image {
  const moved = DataSet.of({
    StudyInstanceUID: studyInstanceUid === image.studyInstanceUid ? undefined : studyInstanceUid,
    AccessionNumber: accessionNumber === image.accessionNumber ? undefined : accessionNumber,
  });
  const changes = { ...image.changes, set: { ...image.changes.set, ...toDicomJson(moved) } };
  return { ...image, changes, studyInstanceUid };
}

async function sameContent(
  context: ServiceContext,
  transaction: Transaction,
  { image, file }: Filing,
  known: Known,
): Promise<Filed> {
  if (known.blobKey === file.blobKey) return { outcome: 'stored', corrected: false };
  if ((await checkFile(context.blobs, known)) === 'intact') return { outcome: 'duplicate' };
  if (!(await swapFile(context, transaction, known, file, image.header))) {
    throw new Error('the instance changed while its file was being repaired');
  }
  context.log.warn({ sopInstanceUid: image.sopInstanceUid }, 'a lost or damaged file was replaced');
  return { outcome: 'stored', corrected: false };
}

/** Whether differing content may take the place of what is known. */
function replaces({ image, from, ruling }: Filing): boolean {
  if (from !== 'device') return ruling !== undefined;
  const { device, storage } = image.policy;
  const policy = device.storage.differingDuplicates ?? storage.differingDuplicates;
  if (policy === 'Refuse') throw new Refusal('differing-duplicate', DIFFERING.detail);
  return policy === 'Replace';
}

function checkPermission({ image }: Filing, study?: StudyRow, known?: Known): void {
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
  { chart, cameWith, order, records, ...settled }: Settled,
  { filed, wanted }: Exclude<Outcome, Hold>,
): Promise<Filed> {
  const { image, file, receivedAt, trace } = filing;
  if (!chart) throw new Error('an image was filed in no chart');
  const idReplaced = filed === 'under-stand-in' && image.receivedPatient.id !== '';
  const corrected = correct(image, { wanted, idReplaced }, claim.ruling ? 'CORRECT' : 'COERCE');
  const { dataSet } = corrected;
  const study =
    settled.study ??
    (await insertStudy(transaction, { image, trace, cameWith, order, patientKey: chart.key }));
  await describeStudy(transaction, study.key, dataSet);
  const { traceparent } = filing.startSpan?.(study) ?? study;
  const series = await ensureSeries(transaction, study.key, image, dataSet, traceparent);
  const placement = {
    seriesKey: series.key,
    claimKey: claim.key,
    epoch: series.epoch,
    wanted,
    idReplaced,
  };
  const restored = filing.from === 'blob-store';
  const instance = { image, file, placement, corrected, receivedAt, restored };
  if ((await insertInstances(transaction, [instance])).size === 0) throw new LostRace();
  // The series' other held images may follow this one.
  await transaction.query(sql`
    WITH noted AS (UPDATE claims SET filed = ${filed}, wanted = ${sql.json(wanted)} WHERE key = ${claim.key})
    UPDATE quarantine i SET retry = true
    WHERE i.study_uid = ${claim.said.studyInstanceUid} AND i.series_uid = ${image.seriesInstanceUid}
      AND i.uid <> ${image.sopInstanceUid} AND NOT i.retry AND NOT ${Boolean(claim.filed)}
      AND (${awaitsFacts} OR ${Boolean(claim.ruling)} AND i.reason = 'incorrect-worklist-entry' AND NOT i.dismissed)`);
  // A reindex could not tell from the file alone whose it is.
  const isRenamed = wanted.id !== image.patient.id || !sameDemographics(wanted, image.patient);
  if (isRenamed && records.length > 0 && !settled.study && !restored)
    await recordDecision(context.blobs, { records });
  // Each image that follows a ruling is audited, so none takes the short way.
  return {
    outcome: 'stored',
    placement: claim.ruling ? undefined : placement,
    corrected: corrected.corrections !== null,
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

/** Decides where an image belongs and files it there. The caller quarantines what it holds back. */
export async function fileImage(
  context: ServiceContext,
  transaction: Transaction,
  given: Filing,
): Promise<Filed> {
  const { file, order } = given;
  const findKnown = async () => {
    const [known] = await transaction.query<Known>(sql`
      SELECT i.key, ${keptColumns} FROM instances i WHERE uid = ${given.image.sopInstanceUid}`);
    return known;
  };
  // Before any lock, as a duplicate has its file read back.
  const early = await findKnown();
  if (early?.receivedSha256.equals(file.receivedSha256))
    return sameContent(context, transaction, given, early);

  await lockFacts(transaction, 'read');
  const said = saidBy(given.image);
  const ruling = given.ruling ?? (await earlierRuling(transaction, said));
  const filing = ruling ? { ...given, image: underRuling(given.image, ruling) } : given;
  const { image } = filing;
  const uid = image.studyInstanceUid;
  const study = await lockStudy(transaction, uid);
  // Two studies that begin one patient's chart must see each other.
  if (said.patient.id || said.standIn?.issuer !== UNIDENTIFIED)
    await transaction.lock(`patient/${lookupKeyOf(said.patient)}`);
  const known = await findKnown();
  if (known?.receivedSha256.equals(file.receivedSha256))
    return sameContent(context, transaction, filing, known);
  if (filing.from === 'device') checkPermission(filing, study, known);
  if (known && !replaces(filing)) return { outcome: 'quarantined', hold: DIFFERING };

  if (order === 'unreachable') {
    await transaction.query(
      sql`INSERT INTO study_checks VALUES (${uid}) ON CONFLICT (uid) DO UPDATE SET due_at = now()`,
    );
  } else if (order !== 'unscheduled') await noteMatchedOrder(transaction, order);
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
    const inStudy = await transaction.query(sql`
      SELECT 1 FROM instances i JOIN series se ON se.key = i.series_key
      WHERE i.key = ${rival.key} AND se.study_key = ${settled.study?.key ?? 0}`);
    // A UID that two studies share is a device's fault, not a new version.
    if (!given.ruling && inStudy.length === 0) return { outcome: 'quarantined', hold: DIFFERING };
    const replaced: Hold = { reason: 'replaced', detail: 'Other content took its place' };
    const options = { dismissed: true, keepStudy: settled.study?.key };
    await withdraw(context, transaction, sql`i.key = ${rival.key}`, replaced, options);
  }
  if (ruling && !given.ruling && filing.from !== 'blob-store') {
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
  return place(context, transaction, filing, claim, settled, outcome);
}
