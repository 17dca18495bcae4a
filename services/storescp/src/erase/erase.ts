// The job that erases a patient. Events that are on their way can bring something of the patient back,
// so it goes round all services until twice in a row none had anything, and none was behind.

import { PatientChanged } from '@gantry/proto';
import type { ErasedPatient, Job, ServiceContext } from '@gantry/runtime';
import { pause } from '@gantry/runtime';
import { beginPurge, purge } from '../changes/bin.ts';
import { changeImages, planDeletion } from '../changes/requests.ts';
import { changing, makeChange } from '../correct/changes.ts';
import { deleteChange } from '../files/changes.ts';
import type { Decision } from '../files/decisions.ts';
import { amendDecisions } from '../files/decisions.ts';
import { changedImage } from '../filing/change.ts';
import { outsideBin } from '../filing/hold-reasons.ts';
import { changesOfPatients } from '../index/changes.ts';
import type { Erasure } from '../index/erasures.ts';
import {
  changesNaming,
  findErasure,
  finishErasure,
  forgetPatient,
  noteRemoved,
} from '../index/erasures.ts';
import { readStudy } from '../index/studies.ts';
import { eraseAt, imagesToErase, isAmong, SERVICES } from './request.ts';

const ROUND_MS = 1_000;
const QUIET_ROUNDS = 2;

/** A decision on images names their UIDs alone, but for a ruling's patient. */
function withoutPatient(context: ServiceContext, patient: ErasedPatient) {
  const isThem = isAmong(context, patient);
  return (decision: Decision): Decision | undefined => {
    const { ruling, consent, wrongEntry, patientChanged, former, records, orders } = decision;
    const isOfThem =
      isThem(ruling?.patient) ||
      patient.resourceIds.includes(consent?.patientId ?? '') ||
      former.some(isThem) ||
      (patientChanged !== undefined &&
        isThem(PatientChanged.fromJSON(patientChanged).patient?.identity));
    if (isOfThem) return undefined;
    if (wrongEntry && patient.identities.some(({ id }) => id === wrongEntry.patientId))
      return { ...decision, wrongEntry: { ...wrongEntry, patientId: '' } };
    if (!records && !orders) return decision;
    const rest = {
      ...(records && { records: records.filter(({ identity }) => !isThem(identity)) }),
      ...(orders && { orders: orders.filter((order) => !isThem(order.patient)) }),
    };
    return Object.values(rest).flat().length > 0 ? { ...decision, ...rest } : undefined;
  };
}

async function eraseImages(context: ServiceContext, erasure: Erasure, signal: AbortSignal) {
  const { database } = context;
  const act = { reason: `the patient is erased: ${erasure.reason}`, agent: erasure.agent };
  const { studies } = await imagesToErase(context, database, erasure);
  for (const { studyInstanceUid } of studies) {
    signal.throwIfAborted();
    await changing(context, async (transaction) => {
      // It may have become another patient's.
      if (isAmong(context, erasure)((await readStudy(transaction, studyInstanceUid))?.patient))
        await changeImages(context, transaction, { studyInstanceUid }, act, planDeletion());
    });
  }
  const { deletions, images } = await changing(context, async (transaction) => {
    const { unshown } = await imagesToErase(context, transaction, erasure);
    const others = outsideBin(unshown);
    for (const [studyInstanceUid, { patient }] of new Map(
      others.map((one) => [one.studyInstanceUid, one]),
    )) {
      const named = others
        .filter((one) => one.studyInstanceUid === studyInstanceUid)
        .map(changedImage);
      await makeChange(
        context,
        transaction,
        { ...act, kind: 'delete', studyInstanceUid, patient },
        { named },
      );
    }
    const all = await changesOfPatients(
      transaction,
      erasure.identities.map(({ id }) => id),
    );
    const own = all.flatMap((one) =>
      one.kind === 'delete' && !one.undone && isAmong(context, erasure)(one.patient) ? one : [],
    );
    for (const deletion of own) await beginPurge(context, transaction, deletion, act);
    return { deletions: own, images: unshown.length };
  });
  for (const deletion of deletions) await purge(context, deletion, signal);
  return { studies: studies.length, images };
}

/** The blob store goes first, as only the index can tell that there is something to look for. */
async function eraseHere(
  context: ServiceContext,
  erasure: Erasure,
  signal: AbortSignal,
  isFirst: boolean,
) {
  const { database, blobs } = context;
  const counts = await eraseImages(context, erasure, signal);
  const isThem = isAmong(context, erasure);
  // A move away from the patient is what keeps another patient's images theirs.
  const changes = (
    await changesNaming(
      database,
      erasure.identities.map(({ id }) => id),
    )
  ).filter((change) =>
    'ruling' in change && !change.undone
      ? isThem(change.ruling.patient)
      : isThem(change.patient) || ('ruling' in change && isThem(change.ruling.patient)),
  );
  const copied = (await eraseAt(context, 'storescp', erasure, true)).removed;
  if (isFirst || changes.length > 0 || Object.values(copied).some(Boolean))
    await amendDecisions(blobs, withoutPatient(context, erasure));
  const records = await changing(context, async (transaction) => {
    for (const { id } of changes) await deleteChange(blobs, id);
    return forgetPatient(
      transaction,
      erasure,
      changes.map(({ id }) => id),
    );
  });
  const { removed, behind } = await eraseAt(context, 'storescp', erasure);
  return { removed: { ...counts, records, ...removed }, behind };
}

export async function erase(
  context: ServiceContext,
  { subject: id, signal }: Job,
): Promise<undefined> {
  const { database } = context;
  const found = await findErasure(database, id);
  if (!found || found.finishedAt) return;
  const { erasure, removed } = found;
  for (let [round, quiet] = [0, 0]; quiet < QUIET_ROUNDS; round++) {
    // Nothing goes anywhere while a hold, or a doubt, keeps the images.
    await imagesToErase(context, database, erasure);
    quiet++;
    for (const service of SERVICES) {
      const result = await (service === 'storescp'
        ? eraseHere(context, erasure, signal, round === 0)
        : eraseAt(context, service, erasure));
      const own = removed[service] ?? {};
      removed[service] = own;
      for (const [kind, count] of Object.entries(result.removed))
        own[kind] = (own[kind] ?? 0) + count;
      if (result.behind || Object.values(result.removed).some(Boolean)) quiet = 0;
    }
    await noteRemoved(database, id, removed);
    await pause(ROUND_MS, signal);
    signal.throwIfAborted();
  }
  await database.transaction(async (transaction) => {
    await finishErasure(transaction, id);
    const { reason, agent, resourceIds } = erasure;
    const entities = [
      { type: 'resource', id: `Patient/${resourceIds[0]}`, details: { erasure: id } } as const,
    ];
    transaction.audit({
      kind: 'patient-erased',
      action: 'D',
      reason,
      agent,
      patientIds: resourceIds,
      entities,
    });
  });
}
