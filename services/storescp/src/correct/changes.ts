// A change is made, or undone, in one transaction. That takes out of sight whatever is now wrong; its
// job then files those images again, as that takes their files. All of it needs `changing`.

import { randomBytes } from 'node:crypto';
import type { AuditEntry, AuditKind, ServiceContext, Transaction } from '@gantry/runtime';
import { patientResourceId } from '@gantry/runtime';
import { writeChange } from '../files/changes.ts';
import type { Act, Change, ChangedImage, ChangeOf, Effect } from '../filing/change.ts';
import type { Hiding } from '../filing/hold-reasons.ts';
import { hidings } from '../filing/hold-reasons.ts';
import type { ShownImage } from '../index/changed-images.ts';
import {
  addChangedImages,
  binHeldImages,
  imagesOfChange,
  markAllPending,
  shownImagesOf,
} from '../index/changed-images.ts';
import {
  finishChange,
  queueChange,
  rejectionNotes,
  saveChange,
  timeOfChange,
} from '../index/changes.ts';
import { findClaim } from '../index/claims.ts';
import { JobKinds } from '../index/job-kinds.ts';
import { lockFacts } from '../index/locks.ts';
import { reopenStudy } from '../index/series.ts';
import { lockStudy } from '../index/studies.ts';
import { lockStudyWithClaims } from './earlier-claims.ts';
import { recall } from './recall.ts';
import { rejects } from './rejections.ts';
import { settleWhatIsLeft } from './settle.ts';
import { takeOut } from './withdraw.ts';

export type NewChange = Effect & Omit<Act, 'at'> & Pick<Change, 'studyInstanceUid' | 'patient'>;

export const newChangeId = () => randomBytes(6).toString('hex');

const auditKinds: Record<Change['kind'], AuditKind> = {
  edit: 'instances-corrected',
  move: 'instances-corrected',
  release: 'instances-corrected',
  dismiss: 'instances-quarantined',
  reject: 'instances-rejected',
  delete: 'instances-deleted',
  'legal-hold': 'legal-hold',
};

export function auditEntryOf(change: Change, instances: number): AuditEntry {
  const { id, kind, studyInstanceUid, patient, undone } = change;
  const ruling = 'ruling' in change ? change.ruling : undefined;
  const details = { change: id, [undone ? 'undoes' : 'kind']: kind, instances: String(instances) };
  const studies = new Set([ruling?.studyInstanceUid, studyInstanceUid].flatMap((uid) => uid || []));
  return {
    kind: undone && kind !== 'legal-hold' ? 'instances-corrected' : auditKinds[kind],
    action: kind === 'delete' && !undone ? 'D' : 'U',
    reason: (undone ?? change).reason,
    agent: (undone ?? change).agent,
    patientIds: [ruling?.patient, patient].flatMap((one) =>
      one?.id ? patientResourceId(one) : [],
    ),
    entities: [
      ...[...studies].map((uid) => ({ type: 'study', id: uid, details }) as const),
      ...(studies.size === 0
        ? [{ type: 'resource', id: `Patient/${patientResourceId(patient)}`, details } as const]
        : []),
    ],
  };
}

/** Writes the blob store's copy of a change as the index has it now. */
export async function keepChange(
  { blobs }: ServiceContext,
  transaction: Transaction,
  change: Change,
) {
  const images = await imagesOfChange(transaction, change.id);
  await writeChange(blobs, { change, images });
  return images.length;
}

/** The visible images that a rejection hides. All of a claim have one patient, so one speaks for them. */
async function rejectedImages(
  context: ServiceContext,
  transaction: Transaction,
  change: ChangeOf<'reject'>,
) {
  const named = await shownImagesOf(transaction, change.id, false);
  if (!change.note) return named;
  const verdicts = new Map<number, boolean>();
  for (const { claimKey, studyUid, receivedAt } of named) {
    if (verdicts.has(claimKey)) continue;
    const claim = await findClaim(transaction, claimKey);
    const chart = (await lockStudy(transaction, studyUid))?.patient;
    const image = claim && { ...claim, receivedAt, chart, isFiled: true };
    verdicts.set(claimKey, Boolean(image && (await rejects(context, transaction, change, image))));
  }
  return named.filter(({ claimKey }) => verdicts.get(claimKey));
}

function hidingBy({ kind, undone }: Change): Hiding | undefined {
  if (kind === 'move' || kind === 'release') return hidings.changing;
  if (undone) return undefined;
  return kind === 'reject' ? hidings.rejected : kind === 'delete' ? hidings.deleted : undefined;
}

/** Takes out of sight what must not be seen as it is. It can be done again at any time. */
export async function takeEffect(
  context: ServiceContext,
  transaction: Transaction,
  change: Change,
): Promise<void> {
  await reopenStudy(transaction, change.studyInstanceUid);
  const hiding = hidingBy(change);
  if (!hiding) return;
  const shown = () => shownImagesOf(transaction, change.id, hiding === hidings.changing);
  const studiesOf = (images: ShownImage[]) =>
    [...new Set(images.map(({ studyUid }) => studyUid))].sort();
  for (const uid of studiesOf(await shown())) await lockStudyWithClaims(context, transaction, uid);

  const images = await (change.kind === 'reject'
    ? rejectedImages(context, transaction, change)
    : shown());
  // An archive that lets images go says nothing against them, so their other holders are not told.
  const deleted =
    change.kind === 'delete' || (change.kind === 'reject' && change.title === 'retention-expired');
  if (change.kind === 'delete') await binHeldImages(transaction, change.id);
  const which = { instanceKeys: images.map(({ key }) => key) };
  const withdrawn = await takeOut(context, transaction, which, hiding, { deleted });
  if (!deleted) await recall(context, transaction, change, withdrawn);
  for (const uid of studiesOf(images)) await settleWhatIsLeft(context, transaction, uid);
}

export interface Making {
  id?: string;
  /** Those that its job has to file or correct, and those that it only names. */
  pending?: readonly ChangedImage[];
  named?: readonly ChangedImage[];
  /** The caller does the job's work, which the job only finishes if the caller dies. */
  atOnce?: boolean;
}

const FALLBACK_SECONDS = 15;

export async function makeChange(
  context: ServiceContext,
  transaction: Transaction,
  made: NewChange,
  { id = newChangeId(), pending = [], named = [], atOnce }: Making,
): Promise<Change> {
  const change = { ...made, id, at: await timeOfChange(transaction) };
  await saveChange(transaction, change);
  await addChangedImages(transaction, id, pending, true);
  await addChangedImages(transaction, id, named, false);
  await takeEffect(context, transaction, change);
  if (change.kind === 'delete')
    transaction.queue({
      kind: JobKinds.EmptyBin,
      reschedule: context.site.current.spec.retention.binDays === 0,
    });
  if (pending.length > 0) await queueChange(transaction, id, atOnce ? FALLBACK_SECONDS : 0);
  else await finishChange(transaction, id);
  transaction.audit(auditEntryOf(change, await keepChange(context, transaction, change)));
  return change;
}

/** Has rejection notes applied again, as whom they name or what held them back has changed. */
export async function reconsiderNotes(
  transaction: Transaction,
  which: Parameters<typeof rejectionNotes>[1],
) {
  for (const { id } of await rejectionNotes(transaction, which)) {
    await markAllPending(transaction, id);
    await queueChange(transaction, id);
  }
}

/** Makes the index follow a change that is undone, or that it had lost. */
export async function applyAgain(
  context: ServiceContext,
  transaction: Transaction,
  change: Change,
): Promise<void> {
  await saveChange(transaction, change);
  await markAllPending(transaction, change.id);
  await takeEffect(context, transaction, change);
  await queueChange(transaction, change.id);
  if (change.kind === 'legal-hold') await reconsiderNotes(transaction, { since: change.at });
  if (change.kind === 'legal-hold' || change.kind === 'delete')
    transaction.queue({ kind: JobKinds.EmptyBin, reschedule: true });
}

export async function undoChange(
  context: ServiceContext,
  transaction: Transaction,
  standing: Change,
  act: Omit<Act, 'at'>,
): Promise<void> {
  const change = { ...standing, undone: { ...act, at: await timeOfChange(transaction) } };
  await applyAgain(context, transaction, change);
  transaction.audit(auditEntryOf(change, await keepChange(context, transaction, change)));
}

/** A transaction in which changes can be made. */
export function changing<Result>(
  { database }: ServiceContext,
  work: (transaction: Transaction) => Promise<Result>,
): Promise<Result> {
  return database.transaction(async (transaction) => {
    await lockFacts(transaction, 'change');
    return work(transaction);
  });
}
