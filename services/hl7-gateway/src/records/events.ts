import { type OrderChanged, type Patient, type ScheduledStep, StepStatus } from '@gantry/proto';
import type { Transaction } from '@gantry/runtime';
import { withoutBlanks } from '../values/patch.ts';
import { exactJson } from '../values/precision.ts';
import { attributeList, textOf, textsOf } from '../worklist/attributes.ts';
import { stepKeywords } from '../worklist/order-rules.ts';
import { type Entry, idOf, type PatientState, resourceOf, type Step } from './entry.ts';
import { isSame, type Records } from './records.ts';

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
  'PatientName',
  'PatientBirthDate',
  'PatientSex',
  'ScheduledProcedureStepID',
  'StudyInstanceUID',
  'AccessionNumber',
  'RequestedProcedureID',
  'Modality',
  'ScheduledStationAETitle',
  'ScheduledProcedureStepStartDateTime',
]);

function patientOf({ identity, attributes }: PatientState): Patient {
  return {
    identity,
    name: textOf(attributes.PatientName),
    birthDate: textOf(attributes.PatientBirthDate),
    sex: textOf(attributes.PatientSex),
  };
}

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

function orderChanged(entry: Entry, version: number, records: Records): OrderChanged {
  const patient = records.peek(`Patient/${entry.owner}`)?.patient;
  if (!patient) throw new Error(`the patient of ${entry.key} was not loaded`);
  return {
    orderId: idOf(entry.key),
    version,
    patient: patientOf(patient),
    encounterId: idOf(resourceOf(entry, 'ServiceRequest')?.encounter?.reference ?? ''),
    steps: entry.order?.steps.flatMap(scheduledSteps) ?? [],
  };
}

/** Tells the other services of what a message changed. */
export function publishChanges(records: Records, transaction: Transaction): void {
  for (const { entry, before, version } of records.changes()) {
    const { resource, patient, order } = entry;
    const id = idOf(entry.key);
    const key = entry.owner ?? id;
    if (patient && !patient.survivor && !isSame(patient, before?.patient)) {
      transaction.publish('PatientChanged', key, {
        version,
        patient: patientOf(patient),
        aliases: patient.aliases,
        attributes: attributeList(patient.attributes).filter(
          ({ keyword }) => !ownFields.has(keyword),
        ),
      });
    }
    if (order && (order.steps.length > 0 || before?.order?.steps.length)) {
      transaction.publish('OrderChanged', key, orderChanged(entry, version, records), order.trace);
    }
    if (resource && !isSame(resource, before?.resource)) {
      const json = exactJson(withoutBlanks(resource));
      const { resourceType } = resource;
      transaction.publish('FeedResourceChanged', key, { resourceType, id, version, json });
    }
  }
}
