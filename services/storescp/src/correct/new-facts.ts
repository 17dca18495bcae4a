// A fact has arrived: whatever it touches is decided again.

import type { Doubt, PatientRecord } from '@gantry/identity';
import type { MatchedOrder, OrderChanged } from '@gantry/proto';
import type { PatientNews, Received } from '@gantry/runtime';
import {
  applyPatientNews,
  loadPatients,
  type PatientChanges,
  type ServiceContext,
  saysTheSame,
  type Transaction,
} from '@gantry/runtime';
import { imageName, recordDecision } from '../files/decisions.ts';
import { touchedStudies } from '../index/affected-studies.ts';
import { doubtArrivals, questionsForWorklist } from '../index/claims.ts';
import { lockFacts } from '../index/locks.ts';
import { noteMatchedOrder, saveOrder } from '../index/orders.ts';
import type { WorklistClient } from '../worklist/client.ts';
import { reconsiderNotes } from './changes.ts';
import { settleStudy } from './settle.ts';

const ORDER_NAMES_PATIENT = "the study's order names its patient";

export const DURING_MERGE: Doubt = {
  reason: 'patient-conflict',
  detail: 'It arrived while two patients were merged, and that merge has been undone',
};

async function listMergedImages(
  { site, blobs }: ServiceContext,
  transaction: Transaction,
  { identity, undoneMerge }: PatientRecord,
) {
  if (!undoneMerge) return;
  const both = [identity, undoneMerge.with];
  const patients = await loadPatients(
    transaction,
    site.current.spec,
    both.map(({ id }) => id),
  );
  const charts = both.map((one) => patients.find(one)?.identity ?? one);
  const doubted = await doubtArrivals(transaction, charts, undoneMerge, DURING_MERGE);
  const images = doubted.map(({ uid, receivedSha256 }) => imageName(uid, receivedSha256));
  if (images.length > 0) await recordDecision(blobs, { images, duringUndoneMerge: true });
}

/** Brings changed records to the images. */
export async function followPatients(
  context: ServiceContext,
  transaction: Transaction,
  { records, lookupKeys }: PatientChanges,
  replaying = false,
): Promise<void> {
  if (records.length === 0) return;
  const uids = await touchedStudies(transaction, { lookupKeys });
  const isMerge = records.some(({ before, after }) => after.survivor && !before?.survivor);
  const cause = isMerge ? 'patients were merged' : "the patient's record changed";
  for (const uid of uids) await settleStudy(context, transaction, uid, { cause, replaying });
  if (
    !replaying &&
    records.some(({ before, after }) => before ?? after.survivor ?? after.otherIds.length)
  )
    await reconsiderNotes(transaction, { patientIds: lookupKeys });
  for (const { before, after } of records) {
    if (before?.undoneMerge?.until !== after.undoneMerge?.until)
      await listMergedImages(context, transaction, after);
  }
}

export async function onPatientChanged(
  context: ServiceContext,
  event: PatientNews,
  transaction: Transaction,
) {
  await lockFacts(transaction, 'change');
  const changes = await applyPatientNews(transaction, event);
  const records = changes.records.filter(({ before, after }) => !saysTheSame(before, after));
  await followPatients(context, transaction, { ...changes, records });
  // A study keeps its own facts for a reindex. These are the ones that later images may need.
  const matters = records.some(
    ({ before, after }) =>
      after.survivor ?? before?.survivor ?? after.setAsideFrom ?? after.history.length > 1,
  );
  if (matters)
    await recordDecision(context.blobs, { records: changes.records.map(({ after }) => after) });
}

export async function onOrdersChanged(
  context: ServiceContext,
  orders: Received<OrderChanged>[],
  transaction: Transaction,
) {
  await lockFacts(transaction, 'change');
  const saved = orders.map(({ event, trace }) => saveOrder(transaction, event, trace));
  const numbers = (await Promise.all(saved)).flat();
  if (numbers.length === 0) return;
  const touched = {
    uids: numbers.map(({ uid }) => uid),
    accessionNumbers: numbers.map(({ accessionNumber }) => accessionNumber),
  };
  for (const uid of await touchedStudies(transaction, touched)) {
    await settleStudy(context, transaction, uid, { cause: ORDER_NAMES_PATIENT });
  }
}

/** Decides a study again, and asks the worklist for its order. False if that did not answer. */
export async function checkStudy(
  context: ServiceContext,
  worklist: WorklistClient,
  uid: string,
): Promise<boolean> {
  const settle = (order?: MatchedOrder) =>
    context.database.transaction(async (transaction) => {
      await lockFacts(transaction, 'read');
      if (order) await noteMatchedOrder(transaction, order);
      await settleStudy(context, transaction, uid, { cause: order && ORDER_NAMES_PATIENT });
    });
  await settle();
  for (const question of await questionsForWorklist(context.database, uid)) {
    const order = await worklist.askUnlessDown({ ...question, studyInstanceUid: uid });
    if (order === 'unreachable') return false;
    if (order !== 'unscheduled') await settle(order);
  }
  return true;
}
