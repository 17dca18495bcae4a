// What a person can ask for: an edit, a move, a rejection, a deletion, a legal hold, and the undoing of each.

import type { ClaimedPatient, Identity, NamedPatient } from '@gantry/identity';
import { sameIdentity } from '@gantry/identity';
import type { Queryable, ServiceContext, Transaction } from '@gantry/runtime';
import { HttpError } from '@gantry/runtime';
import type { Making } from '../correct/changes.ts';
import { changing, makeChange, undoChange } from '../correct/changes.ts';
import { loadCharts } from '../correct/charts.ts';
import { refuseIfHeld } from '../correct/legal-holds.ts';
import { settleStudy } from '../correct/settle.ts';
import type { Act, Change, ChangedImage, Effect } from '../filing/change.ts';
import { changedImage } from '../filing/change.ts';
import type { Changes } from '../filing/corrections.ts';
import type { Edits } from '../filing/edits.ts';
import { changesOfEdits, changesOfMove } from '../filing/edits.ts';
import { isHiding, outsideBin } from '../filing/hold-reasons.ts';
import { derivedUid } from '../filing/image.ts';
import type { RejectionTitle } from '../filing/rejection-note.ts';
import { holderOf } from '../filing/ruling.ts';
import { seriesKeywords, studyKeywords } from '../index/attributes.ts';
import {
  changesOfPatients,
  changesOfStudy,
  findChange,
  unfinishedChangeOf,
} from '../index/changes.ts';
import type { Choice } from '../index/query/chosen.ts';
import { chosenHidden, chosenShown } from '../index/query/chosen.ts';
import { reopenStudy } from '../index/series.ts';
import { readStudy } from '../index/studies.ts';
import { DamagedFileError } from '../integrity/damage.ts';
import type { WorklistClient } from '../worklist/client.ts';
import type { Chosen, Preview } from './preview.ts';
import { previewOf } from './preview.ts';
import type { MoveTarget, Resolved, Source } from './target.ts';
import { resolveAccession, resolveMove } from './target.ts';

export interface ChangeRequest extends Omit<Act, 'at'> {
  dryRun?: boolean | undefined;
}

/** A dry run has no change. */
export interface Requested {
  preview: Preview;
  change?: Change;
}

export function refuseDuringUpgrade({ rollout }: ServiceContext): void {
  if (!rollout.isOver)
    throw new HttpError(
      503,
      'pods of an earlier release are still running: try again after the upgrade',
    );
}

async function chosenOf(database: Queryable, choice: Choice): Promise<Chosen> {
  const { studyInstanceUid, seriesInstanceUids = [], sopInstanceUids = [] } = choice;
  const study = await readStudy(database, studyInstanceUid);
  const [shown, hidden] = [
    await chosenShown(database, choice),
    await chosenHidden(database, choice),
  ];
  const all = [...shown, ...outsideBin(hidden)];
  const patient = study?.patient ?? hidden[0]?.ruled ?? hidden[0]?.named;
  const found = new Set(all.flatMap((one) => [one.seriesUid, one.sopInstanceUid]));
  const missing = [...seriesInstanceUids, ...sopInstanceUids].find((uid) => !found.has(uid));
  if (missing) throw new HttpError(404, `the study has no series or instance ${missing}`);
  if (!patient || all.length === 0)
    throw new HttpError(
      404,
      'the archive shows no such study: it may have been moved or deleted, or be in quarantine',
    );
  return {
    studyInstanceUid,
    patient,
    accessionNumber: study?.accessionNumber ?? '',
    shown,
    hidden,
  };
}

type Plan = { effect: Effect } & Pick<Making, 'pending' | 'named'>;

/** Within `changing`, unless it is a dry run. */
export async function changeImages(
  context: ServiceContext,
  transaction: Transaction,
  choice: Choice,
  { dryRun, reason, agent }: ChangeRequest,
  planFor: (chosen: Chosen) => Plan,
): Promise<Requested> {
  const { studyInstanceUid } = choice;
  if (!dryRun) {
    // No image joins a series between the choice and the change.
    await reopenStudy(transaction, studyInstanceUid);
    await settleStudy(context, transaction, studyInstanceUid);
  }
  const chosen = await chosenOf(transaction, choice);
  await refuseIfHeld(context, transaction, chosen);
  const { effect, ...making } = planFor(chosen);
  const target = effect.kind === 'move' ? [effect.ruling.studyInstanceUid] : [];
  const busy = await unfinishedChangeOf(transaction, [studyInstanceUid, ...target]);
  if (busy)
    throw new HttpError(
      409,
      `change ${busy} is still at work on the study: wait for it, or undo it`,
    );
  const preview = await previewOf(context, transaction, chosen, effect);
  if (dryRun) return { preview };
  const made = { ...effect, reason, agent, studyInstanceUid, patient: chosen.patient };
  return { preview, change: await makeChange(context, transaction, made, making) };
}

function perform(
  context: ServiceContext,
  choice: Choice,
  request: ChangeRequest,
  planFor: (chosen: Chosen) => Plan,
) {
  refuseDuringUpgrade(context);
  const work = (transaction: Transaction) =>
    changeImages(context, transaction, choice, request, planFor);
  return request.dryRun ? context.database.transaction(work) : changing(context, work);
}

function visibleOf({ shown }: Chosen): ChangedImage[] {
  if (shown.length === 0)
    throw new HttpError(409, 'these images have been rejected: undo that first');
  return shown.map(changedImage);
}

/** Those of an edit or a move, each of which has to be read. */
function readableOf(chosen: Chosen): ChangedImage[] {
  const damaged = chosen.shown.find((one) => one.damaged);
  if (damaged) throw new HttpError(409, new DamagedFileError(damaged, 'damaged').message);
  return visibleOf(chosen);
}

function namedIn({ shown, hidden }: Chosen): ClaimedPatient[] {
  const all = [...shown, ...hidden].flatMap(({ named }) => named ?? []);
  return [...new Map(all.map((one) => [JSON.stringify(one), one])).values()];
}

function planMove(choice: Choice, source: Source, move: Resolved, edits?: Changes) {
  return (chosen: Chosen): Plan => {
    if (!sameIdentity(chosen.patient, source.patient))
      throw new HttpError(409, "the study's patient has just changed: look at it again");
    const { ruling } = move;
    const counts = new Map<string, number>();
    for (const { seriesUid } of chosen.shown)
      counts.set(seriesUid, (counts.get(seriesUid) ?? 0) + 1);
    const parts = new Set(
      chosen.shown
        .filter((one) => counts.get(one.seriesUid) !== one.ofSeries)
        .map(({ seriesUid }) => seriesUid),
    );
    const all = [...chosen.shown, ...(choice.sopInstanceUids ? [] : chosen.hidden)].map(
      ({ seriesUid }) => seriesUid,
    );
    const { set, remove } = changesOfMove(move);
    const effect: Effect = {
      kind: 'move',
      ruling,
      named: namedIn(chosen),
      changes: { set: { ...set, ...edits?.set }, remove: [...remove, ...(edits?.remove ?? [])] },
      wholeSeries: [...new Set(all)].filter((uid) => !parts.has(uid)),
      partsOfSeries: Object.fromEntries(
        [...parts].map((uid) => [uid, derivedUid('part', uid, ruling.studyInstanceUid)]),
      ),
    };
    return { effect, pending: readableOf(chosen) };
  };
}

export async function moveImages(
  context: ServiceContext,
  worklist: WorklistClient,
  choice: Choice,
  to: MoveTarget,
  request: ChangeRequest,
) {
  const source = await chosenOf(context.database, choice);
  // So that a dry run shows the UID that the move then gives.
  const earlier = await changesOfStudy(context.database, choice.studyInstanceUid);
  const newUid = derivedUid(
    'moved',
    JSON.stringify([choice, to.patient?.issuer, to.patient?.id, earlier.length]),
  );
  const move = await resolveMove(context, worklist, source, to, newUid);
  return perform(context, choice, request, planMove(choice, source, move));
}

export async function editImages(
  context: ServiceContext,
  worklist: WorklistClient,
  {
    studyInstanceUid,
    seriesInstanceUid,
  }: { studyInstanceUid: string; seriesInstanceUid?: string | undefined },
  edits: Edits,
  request: ChangeRequest,
) {
  const choice = {
    studyInstanceUid,
    seriesInstanceUids: seriesInstanceUid ? [seriesInstanceUid] : undefined,
  };
  const changes = changesOfEdits(
    edits,
    seriesInstanceUid ? seriesKeywords : [...studyKeywords, ...seriesKeywords],
  );
  if (edits.AccessionNumber !== undefined) {
    const source = await chosenOf(context.database, choice);
    const move = await resolveAccession(context, worklist, source, edits.AccessionNumber ?? '');
    return perform(context, choice, request, planMove(choice, source, move, changes));
  }
  return perform(context, choice, request, (chosen) => ({
    effect: { kind: 'edit', seriesInstanceUid, changes, named: namedIn(chosen) },
    pending: readableOf(chosen),
  }));
}

export function rejectImages(
  context: ServiceContext,
  choice: Choice,
  title: RejectionTitle,
  request: ChangeRequest,
) {
  return perform(context, choice, request, (chosen) => ({
    effect: { kind: 'reject', title },
    named: visibleOf(chosen),
  }));
}

/** `rule` is the retention rule that asks for it, if one does. */
export const planDeletion =
  (rule?: string) =>
  ({ shown, hidden }: Chosen): Plan => {
    const others = outsideBin(hidden).map((one) => ({
      ...changedImage(one),
      formerHold: isHiding(one)
        ? null
        : { reason: one.reason, detail: one.detail, dismissed: one.dismissed },
    }));
    return { effect: { kind: 'delete', rule }, named: [...shown.map(changedImage), ...others] };
  };

export const deleteImages = (context: ServiceContext, choice: Choice, request: ChangeRequest) =>
  perform(context, choice, request, planDeletion());

/** On one study, or on all that a patient has now or gets later. */
export function placeLegalHold(
  context: ServiceContext,
  on: { studyInstanceUid: string } | { patient: Identity },
  { reason, agent }: ChangeRequest,
) {
  return changing(context, async (transaction) => {
    const studyInstanceUid = 'patient' in on ? '' : on.studyInstanceUid;
    let patient: NamedPatient | undefined;
    if ('patient' in on) {
      const { charts, patients } = await loadCharts(transaction, context.site.current, [
        on.patient,
      ]);
      const person = holderOf(charts, on.patient);
      const changes = await changesOfPatients(transaction, [on.patient.id]);
      if (
        patients.find(on.patient) ||
        charts.hasImages(person) ||
        changes.some((one) => sameIdentity(one.patient, on.patient))
      )
        patient = { ...on.patient, ...charts.shown(person) };
    } else {
      // What is in the bin can be held too.
      const study =
        (await readStudy(transaction, studyInstanceUid)) ??
        (await changesOfStudy(transaction, studyInstanceUid)).at(-1);
      patient = study?.patient;
    }
    if (!patient)
      throw new HttpError(
        404,
        `the archive knows no such ${studyInstanceUid ? 'study' : 'patient: check the issuer'}`,
      );
    return makeChange(
      context,
      transaction,
      { kind: 'legal-hold', studyInstanceUid, patient, reason, agent },
      {},
    );
  });
}

export async function changeNamed(database: Queryable, id: string): Promise<Change> {
  const change = await findChange(database, id);
  if (!change) throw new HttpError(404, `there is no change ${id}`);
  return change;
}

export function undo(
  context: ServiceContext,
  id: string,
  { dryRun, reason, agent }: ChangeRequest,
): Promise<void> {
  return changing(context, async (transaction) => {
    const change = await changeNamed(transaction, id);
    if (change.undone) throw new HttpError(409, `change ${id} has been undone already`);
    if (change.kind === 'delete' && change.purgedAt)
      throw new HttpError(409, 'these images have left the bin, and cannot be restored');
    // Images may come back under a hold. They may not change, or leave.
    if (change.kind === 'edit') await refuseIfHeld(context, transaction, change);
    if ('ruling' in change) await refuseIfHeld(context, transaction, change.ruling);
    if (!dryRun) await undoChange(context, transaction, change, { reason, agent });
  });
}
