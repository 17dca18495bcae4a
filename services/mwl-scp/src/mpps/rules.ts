import {
  convertCharacterSet,
  type DataSet,
  isGroupLength,
  keywordOf,
  Tag,
  UTF8,
} from '@gantry/dicom';
import { Status, StatusError } from '@gantry/dimse';

export type PerformedStatus = 'IN PROGRESS' | 'COMPLETED' | 'DISCONTINUED';
export type Checks = 'Standard' | 'Lenient';

const PERFORMED_STATUSES: readonly PerformedStatus[] = ['IN PROGRESS', 'COMPLETED', 'DISCONTINUED'];
/** PS3.4 table F.7.2-2. */
const MAY_NO_LONGER_BE_UPDATED = 0xa710;

/** PS3.4 table F.7.2-1: type 1 in N-CREATE. */
const REQUIRED = [
  Tag.PerformedProcedureStepStatus,
  Tag.ScheduledStepAttributesSequence,
  Tag.PerformedProcedureStepID,
  Tag.PerformedStationAETitle,
  Tag.PerformedProcedureStepStartDate,
  Tag.PerformedProcedureStepStartTime,
  Tag.Modality,
];

/** PS3.4 table F.7.2-1: not allowed in N-SET. */
const FIXED: readonly number[] = [
  ...REQUIRED.filter((tag) => tag !== Tag.PerformedProcedureStepStatus),
  Tag.PatientName,
  Tag.PatientID,
  Tag.IssuerOfPatientID,
  Tag.IssuerOfPatientIDQualifiersSequence,
  Tag.PatientBirthDate,
  Tag.PatientSex,
  Tag.ReferencedPatientSequence,
  Tag.AdmissionID,
  Tag.ServiceEpisodeID,
  Tag.PerformedStationName,
  Tag.PerformedLocation,
  Tag.StudyID,
];

function refusal(status: number, tag: number, problem: string): StatusError {
  return new StatusError(status, `${keywordOf(tag)} ${problem}`, { attributeIdentifiers: [tag] });
}

function requireValue(dataSet: DataSet, tag: number): void {
  if (!dataSet.has(tag)) throw refusal(Status.MissingAttribute, tag, 'is missing');
  if (dataSet.text(tag) === undefined && dataSet.items(tag).length === 0) {
    throw refusal(Status.MissingAttributeValue, tag, 'has no value');
  }
}

/** The state of a performed step. One that says nothing is in progress. */
export function statusOf(attributes: DataSet): PerformedStatus {
  const text = attributes.string(Tag.PerformedProcedureStepStatus) ?? 'IN PROGRESS';
  const status = PERFORMED_STATUSES.find((it) => it === text.toUpperCase().replace('_', ' '));
  if (status) return status;
  throw refusal(
    Status.InvalidAttributeValue,
    Tag.PerformedProcedureStepStatus,
    'is not a known state',
  );
}

/** The attributes to keep of an N-CREATE. Throws a `StatusError` if it is to be refused. */
export function created(attributes: DataSet, checks: Checks): DataSet {
  if (statusOf(attributes) !== 'IN PROGRESS') {
    throw refusal(
      Status.InvalidAttributeValue,
      Tag.PerformedProcedureStepStatus,
      'must be IN PROGRESS at first',
    );
  }
  if (checks === 'Standard') {
    for (const tag of REQUIRED) requireValue(attributes, tag);
    for (const item of attributes.items(Tag.ScheduledStepAttributesSequence)) {
      requireValue(item, Tag.StudyInstanceUID);
    }
  }
  return convertCharacterSet(attributes.clone(), UTF8.term);
}

export interface Modification {
  attributes: DataSet;
  /** Attributes that a lenient device tried to change, and that were left as they were. */
  skipped: number[];
}

/** The attributes after an N-SET. Many consoles repeat what is fixed, which does no harm. */
export function modified(stored: DataSet, changes: DataSet, checks: Checks): Modification {
  if (statusOf(stored) !== 'IN PROGRESS') {
    const comment = 'Performed Procedure Step Object may no longer be updated';
    throw new StatusError(Status.ProcessingFailure, comment, { errorId: MAY_NO_LONGER_BE_UPDATED });
  }
  statusOf(changes);
  const skipped = FIXED.filter((tag) => contradicts(changes, stored, tag));
  if (skipped[0] !== undefined && checks === 'Standard') {
    throw refusal(Status.InvalidAttributeValue, skipped[0], 'may not be changed');
  }
  const attributes = stored.clone();
  for (const element of convertCharacterSet(changes.clone(), UTF8.term)) {
    if (!FIXED.includes(element.tag) && !isGroupLength(element.tag)) attributes.put(element);
  }
  return { attributes, skipped };
}

/** Whether `changes` gives a value, at any depth, that `stored` does not have. */
function contradicts(changes: DataSet, stored: DataSet | undefined, tag: number): boolean {
  const text = changes.get(tag)?.kind === 'value' ? changes.text(tag) : undefined;
  if (text !== undefined) return !isGroupLength(tag) && text !== stored?.text(tag);
  return changes
    .items(tag)
    .some((item, index) =>
      item.elements.some((inner) => contradicts(item, stored?.items(tag)[index], inner.tag)),
    );
}
