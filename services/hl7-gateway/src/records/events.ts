import { type PatientRecord, patientResourceId } from '@gantry/identity';
import { type OrderChanged, type ScheduledStep, StepStatus } from '@gantry/proto';
import { eventRecord, sql, type Transaction } from '@gantry/runtime';
import { withoutBlanks } from '../values/patch.ts';
import { exactJson } from '../values/precision.ts';
import { attributeList, textOf, textsOf } from '../worklist/attributes.ts';
import { stepKeywords } from '../worklist/order-rules.ts';
import type { FeedResource } from './entry.ts';
import { type Entry, idOf, resourceOf, type Step } from './entry.ts';
import {
  furtherAttributes,
  isPatient,
  loadRelatives,
  patientKey,
  patientOf,
  recordOf,
  relatives,
} from './patients.ts';
import type { Change } from './records.ts';
import { isSame, Records } from './records.ts';
import { listedSteps } from './steps.ts';
import { storedRecords, writeChanges } from './store.ts';

const stepStatuses = {
  scheduled: StepStatus.SCHEDULED,
  arrived: StepStatus.ARRIVED,
  started: StepStatus.STARTED,
  completed: StepStatus.COMPLETED,
  discontinued: StepStatus.DISCONTINUED,
  cancelled: StepStatus.CANCELED,
} as const;

/** Attributes for which the events have fields of their own. */
const ownFields = new Set([
  'ScheduledProcedureStepID',
  'StudyInstanceUID',
  'AccessionNumber',
  'RequestedProcedureID',
  'Modality',
  'ScheduledStationAETitle',
  'ScheduledProcedureStepStartDateTime',
]);

/** A step that is on hold is left out, which takes it off the worklist. */
function scheduledSteps({ progress, attributes }: Step): ScheduledStep[] {
  if (progress === 'held') return [];
  const start = textOf(attributes.ScheduledProcedureStepStartDateTime);
  const further = attributeList(attributes).filter(({ keyword }) => !ownFields.has(keyword));
  return [
    {
      stepId: textOf(attributes.ScheduledProcedureStepID),
      studyInstanceUid: textOf(attributes.StudyInstanceUID),
      accessionNumber: textOf(attributes.AccessionNumber),
      requestedProcedureId: textOf(attributes.RequestedProcedureID),
      status: stepStatuses[progress],
      modality: textOf(attributes.Modality),
      stationAeTitles: textsOf(attributes.ScheduledStationAETitle),
      startDate: start.slice(0, 8),
      startTime: start.slice(8),
      attributes: further.filter(({ keyword }) => !stepKeywords.has(keyword)),
      stepAttributes: further.filter(({ keyword }) => stepKeywords.has(keyword)),
    },
  ];
}

/** Empty unless the patient whom the entry came with has been merged into its owner. */
const cameWith = ({ cameWith = '', owner }: Entry) => (cameWith === owner ? '' : cameWith);

function orderChanged(entry: Entry, version: number, records: Records): OrderChanged {
  const patient = records.peek(`Patient/${entry.owner}`)?.patient;
  if (!patient) throw new Error(`the patient of ${entry.key} was not loaded`);
  const original = records.peek(`Patient/${cameWith(entry)}`)?.patient;
  return {
    orderId: idOf(entry.key),
    version,
    patient: patientOf(patient),
    cameWith: original && patientOf(original),
    movedFrom: entry.order?.movedFrom,
    encounterId: idOf(resourceOf(entry, 'ServiceRequest')?.encounter?.reference ?? ''),
    steps: listedSteps(entry.order).flatMap(scheduledSteps),
  };
}

/** The records of a patient, and of all whose place depends on theirs. */
function recordsAround(entry: Entry, records: Records) {
  const all = relatives(records, [entry]);
  return all
    .map((one): PatientRecord => recordOf(one, records.versionOf(one.key)))
    .map(eventRecord);
}

/** `entry` is a patient who is not retired. */
export function publishPatient(entry: Entry, records: Records, transaction: Transaction): void {
  if (!entry.patient) return;
  transaction.publish('PatientChanged', idOf(entry.key), {
    version: records.versionOf(entry.key),
    patient: patientOf(entry.patient),
    aliases: entry.patient.aliases,
    attributes: furtherAttributes(entry.patient),
    records: recordsAround(entry, records),
  });
}

export const feedJson = (resource: FeedResource) => exactJson(withoutBlanks(resource));

/** An entry, and which of its events are to be published. */
interface News {
  entry: Entry;
  ofPatient: boolean;
  ofOrder: boolean;
  ofResource: boolean;
}

/** First of patients, then of what is theirs. */
function publish(all: News[], records: Records, transaction: Transaction): void {
  const survivors = all.flatMap(({ entry: { patient }, ofPatient }) =>
    ofPatient && patient ? [patientKey(patient.survivor ?? patient.identity)] : [],
  );
  for (const key of new Set(survivors)) {
    const survivor = records.peek(key);
    if (survivor) publishPatient(survivor, records, transaction);
  }
  const rank = ({ entry }: News) => (entry.patient ? 0 : 1);
  for (const { entry, ofOrder, ofResource } of all.sort((a, b) => rank(a) - rank(b))) {
    const { resource, patient, order } = entry;
    const [id, version] = [idOf(entry.key), records.versionOf(entry.key)];
    const key = entry.owner ?? (patient?.survivor ? patientResourceId(patient.survivor) : id);
    if (order && ofOrder)
      transaction.publish('OrderChanged', key, orderChanged(entry, version, records), order.trace);
    if (!resource || !ofResource) continue;
    transaction.publish('FeedResourceChanged', key, {
      resourceType: resource.resourceType,
      id,
      version,
      json: feedJson(resource),
      cameWith: cameWith(entry),
      records: patient ? recordsAround(entry, records) : [],
    });
  }
}

export const hasSteps = (entry: Entry | undefined) => Boolean(entry?.order?.steps.length);

function newsOf({ entry, before }: Change): News {
  const isKnown = isPatient(before) && before.patient.history !== undefined;
  const isSameResource =
    before && isSame(entry.resource, before.resource) && cameWith(entry) === cameWith(before);
  return {
    entry,
    ofPatient: isPatient(entry) && !(isKnown && isSame(recordOf(entry, 0), recordOf(before, 0))),
    ofOrder: hasSteps(entry) || hasSteps(before),
    ofResource: entry.resource !== undefined && !isSameResource,
  };
}

/** Tells the other services of what a message changed. False if that is nothing to them. */
export function publishChanges(records: Records, transaction: Transaction): boolean {
  const news = records.changes().map(newsOf);
  publish(news, records, transaction);
  return news.some(({ ofPatient, ofOrder, ofResource }) => ofPatient || ofOrder || ofResource);
}

/** Publishes these entries as they are stored. To a service that has them it is no news. */
export async function publishState(
  keys: readonly string[],
  transaction: Transaction,
): Promise<void> {
  const records = new Records(storedRecords(transaction));
  await records.load(keys);
  const entries = keys.flatMap((key) => records.peek(key) ?? []).filter(({ resource }) => resource);
  const named = entries.flatMap(({ owner, cameWith }) =>
    [owner, cameWith].flatMap((id) => (id ? `Patient/${id}` : [])),
  );
  await loadRelatives(records, [...keys, ...named]);
  const news = entries.map((entry) => ({
    entry,
    ofPatient: isPatient(entry),
    ofOrder: hasSteps(entry),
    ofResource: true,
  }));
  publish(news, records, transaction);
}

/** Publishes and writes changes that no message made. A message's are written with its journal entry. */
export function saveChanges(records: Records, transaction: Transaction): void {
  publishChanges(records, transaction);
  transaction.defer(sql`WITH ${writeChanges(records.changes())} SELECT`);
}
