import { DataSet, toDicomJson } from '@gantry/dicom';
import { type ServiceContext, sql, type TraceContext, type Transaction } from '@gantry/runtime';
import type { Ruling } from '../files/decisions.ts';
import { checkFile, type KeptFile, keptColumns } from '../files/kept-file.ts';
import type { Image } from '../ingest/image.ts';
import { Refusal } from '../ingest/refusal.ts';
import type { OrderAnswer } from '../orders/worklist-client.ts';
import { type Person, wantedFacts } from '../patients/choice.ts';
import { ensurePerson, personByKey } from '../patients/registry.ts';
import type { Hold } from '../quarantine/reasons.ts';
import { withdraw } from '../quarantine/withdraw.ts';
import { isWithdrawn, WRONG_ENTRY } from '../quarantine/withdrawn-steps.ts';
import { correct, insertInstances, type Placement } from './instance.ts';
import { findOwner, type Owner, personOfOrder } from './owner.ts';
import { ensureSeries, insertStudy, lockStudy, type StudyRow } from './study.ts';
import { swapFile } from './swap-file.ts';

export interface Filing {
  image: Image;
  file: KeptFile;
  /** The worklist's answer; it counts only for the first image of a study. */
  order: OrderAnswer;
  /** Only what a device is sending right now can be refused. */
  from: 'device' | 'quarantine' | 'blob-store';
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
  | { outcome: 'quarantined'; hold: Hold };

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

async function ruledOwner(transaction: Transaction, ruling: Ruling, study?: StudyRow) {
  const person = await ensurePerson(transaction, ruling.patient);
  if (study && (await personByKey(transaction, study.patientKey)).key !== person.key) {
    const hold: Hold = { reason: 'study-conflict', detail: 'The study is of another patient' };
    return hold;
  }
  return { person, idReplaced: false };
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

/** A ruling may have gone against the order, which then is not the study's. */
async function orderOf(transaction: Transaction, { order, ruling }: Filing, person: Person) {
  if (!ruling || typeof order === 'string') return order;
  return (await personOfOrder(transaction, order))?.key === person.key ? order : 'unscheduled';
}

async function place(
  transaction: Transaction,
  filing: Filing,
  { person, idReplaced }: Owner,
  known: StudyRow | undefined,
): Promise<Filed> {
  const { image, file, ruling, receivedAt, trace } = filing;
  const { id, issuer, name, birthDate, sex } = person;
  const wanted = ruling?.reassigned ? { id, issuer, name, birthDate, sex } : wantedFacts(person);
  const corrected = correct(image, { wanted, idReplaced }, ruling ? 'CORRECT' : 'COERCE');
  const { dataSet } = corrected;
  const study =
    known ??
    (await insertStudy(transaction, {
      ...{ image, dataSet, trace, patientKey: person.key, reviewed: Boolean(ruling) },
      order: await orderOf(transaction, filing, person),
    }));
  const { traceparent } = filing.startSpan?.(study) ?? study;
  const series = await ensureSeries(transaction, study.key, image, dataSet, traceparent);
  const placement = { seriesKey: series.key, epoch: series.epoch, wanted, idReplaced };
  const restored = filing.from === 'blob-store';
  const instance = { image, file, placement, corrected, receivedAt, restored };
  if ((await insertInstances(transaction, [instance])).size === 0) throw new LostRace();
  return { outcome: 'stored', placement, corrected: corrected.corrections !== null };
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
  const { ruling } = given;
  const filing = ruling ? { ...given, image: underRuling(given.image, ruling) } : given;
  const { image, file, order } = filing;
  const study = await lockStudy(transaction, image.studyInstanceUid);
  const [known] = await transaction.query<Known>(sql`
    SELECT i.key, ${keptColumns} FROM instances i WHERE uid = ${image.sopInstanceUid}`);
  if (known?.receivedSha256.equals(file.receivedSha256)) {
    return sameContent(context, transaction, filing, known);
  }
  if (filing.from === 'device') checkPermission(filing, study, known);
  if (known && !replaces(filing)) return { outcome: 'quarantined', hold: DIFFERING };
  if (!ruling && (await isWithdrawn(transaction, image))) {
    return { outcome: 'quarantined', hold: WRONG_ENTRY };
  }

  const owner = ruling
    ? await ruledOwner(transaction, ruling, study)
    : await findOwner(transaction, image, study, typeof order === 'string' ? undefined : order);
  if ('reason' in owner) return { outcome: 'quarantined', hold: owner };
  if (known) {
    const inStudy = await transaction.query(sql`
      SELECT 1 FROM instances i JOIN series se ON se.key = i.series_key
      WHERE i.key = ${known.key} AND se.study_key = ${study?.key ?? 0}`);
    // A UID that two studies share is a device's fault, not a new version.
    if (!ruling && inStudy.length === 0) return { outcome: 'quarantined', hold: DIFFERING };
    const replaced: Hold = { reason: 'replaced', detail: 'Other content took its place' };
    const options = { dismissed: true, keepStudy: study?.key };
    await withdraw(context, transaction, sql`i.key = ${known.key}`, replaced, options);
  }
  return place(transaction, filing, owner, study);
}
