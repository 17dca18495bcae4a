// Reads back what the archive knew beside its files.

import type { PatientRecord } from '@gantry/identity';
import { blankRecord, demographicsOf, distinct, identityOf, recordsAfter } from '@gantry/identity';
import { PatientChanged } from '@gantry/proto';
import type { ServiceContext, Transaction } from '@gantry/runtime';
import { namedPatient, restorePatientRecords } from '@gantry/runtime';
import { followPatients } from '../correct/new-facts.ts';
import { settleStudy } from '../correct/settle.ts';
import type { Decision } from '../files/decisions.ts';
import { readDecisions } from '../files/decisions.ts';
import { touchedStudies } from '../index/affected-studies.ts';
import { saveConsent } from '../index/consents.ts';
import { lockFacts } from '../index/locks.ts';
import { restoreOrder } from '../index/orders.ts';
import { insertWrongEntry } from '../index/withdrawal.ts';

/** The records of a decision of format 1, which has an event and the patients as they were before it. */
function earlierRecords({ patientChanged, former }: Decision): PatientRecord[] {
  if (!patientChanged) return [];
  const { patient, version, aliases, resourceId } = PatientChanged.fromJSON(patientChanged);
  const now = namedPatient(patient);
  const source = resourceId === undefined ? 'feed' : 'client';
  const before = former.map((one) => ({
    ...blankRecord(identityOf(one), source),
    version: version - 1,
    demographics: demographicsOf(one),
    history: distinct([one]),
  }));
  return recordsAfter(before, {
    identity: identityOf(now),
    demographics: now,
    version,
    aliases,
    resourceId,
  });
}

type ImageDecision = Pick<Decision, 'at' | 'held' | 'ruling' | 'duringUndoneMerge'>;

/** By `imageName`. */
export type Decisions = Map<string, ImageDecision>;

async function replayFacts(
  context: ServiceContext,
  transaction: Transaction,
  decision: Decision,
): Promise<void> {
  const { records = earlierRecords(decision), orders = [], wrongEntry, consent } = decision;
  const at = new Date(decision.at);
  await lockFacts(transaction, 'change');
  for (const order of orders) await restoreOrder(transaction, order, at);
  await followPatients(
    context,
    transaction,
    await restorePatientRecords(transaction, records, at),
    true,
  );
  for (const uid of await touchedStudies(transaction, {
    uids: orders.map((order) => order.studyInstanceUid),
    accessionNumbers: orders.map((order) => order.accessionNumber),
  })) {
    await settleStudy(context, transaction, uid, { replaying: true });
  }
  if (wrongEntry) await insertWrongEntry(transaction, wrongEntry);
  if (consent) await saveConsent(transaction, consent, true);
}

/** A ruling goes on holding for an image that the facts withdraw and release again. */
function after(
  earlier: ImageDecision | undefined,
  { at, held, ruling, duringUndoneMerge }: Decision,
): ImageDecision {
  if (duringUndoneMerge) return { at, ...earlier, duringUndoneMerge };
  return { at, held, ruling: ruling ?? (earlier?.ruling?.once ? undefined : earlier?.ruling) };
}

/** Takes back patients, orders, wrong entries and Consents, and returns what was decided on each image. */
export async function replayDecisions(context: ServiceContext): Promise<Decisions> {
  const latest: Decisions = new Map();
  for await (const decision of readDecisions(context.blobs)) {
    const { images } = decision;
    for (const image of images) latest.set(image, after(latest.get(image), decision));
    if (images.length === 0)
      await context.database.transaction((transaction) =>
        replayFacts(context, transaction, decision),
      );
  }
  return latest;
}
