import { type DataSet, Tag } from '@gantry/dicom';
import {
  type Code,
  type PerformedSeries,
  type PerformedStepChanged,
  StepStatus,
} from '@gantry/proto';
import { textOf } from '../steps/attributes.ts';
import type { KnownPatient, StoredStep } from '../steps/stored-step.ts';
import { statusOf } from './rules.ts';

export interface PerformedStep {
  sopInstanceUid: string;
  version: number;
  callingAeTitle: string;
  /** That of the attributes, or else the site's. */
  issuer: string;
  attributes: DataSet;
}

/** PS3.16 CID 9300. */
const INCORRECT_WORKLIST_ENTRY = '110514';

export function discontinuationReason(attributes: DataSet): Code | undefined {
  const code = attributes.item(Tag.PerformedProcedureStepDiscontinuationReasonCodeSequence);
  if (!code?.string(Tag.CodeValue) || statusOf(attributes) !== 'DISCONTINUED') return undefined;
  return {
    value: textOf(code, Tag.CodeValue),
    scheme: textOf(code, Tag.CodingSchemeDesignator),
    meaning: textOf(code, Tag.CodeMeaning),
  };
}

export function pickedByMistake(attributes: DataSet): boolean {
  const reason = discontinuationReason(attributes);
  return reason?.value === INCORRECT_WORKLIST_ENTRY && reason.scheme === 'DCM';
}

export function performedSeries(attributes: DataSet): PerformedSeries[] {
  return attributes.items(Tag.PerformedSeriesSequence).map((series) => ({
    seriesInstanceUid: textOf(series, Tag.SeriesInstanceUID),
    sopInstanceUids: [
      Tag.ReferencedImageSequence,
      Tag.ReferencedNonImageCompositeSOPInstanceSequence,
    ]
      .flatMap((tag) => series.items(tag))
      .map((reference) => textOf(reference, Tag.ReferencedSOPInstanceUID))
      .filter(Boolean),
  }));
}

export function studyUidsOf(attributes: DataSet): string[] {
  const references = attributes.items(Tag.ScheduledStepAttributesSequence);
  return [...new Set(references.map((item) => textOf(item, Tag.StudyInstanceUID)))].filter(Boolean);
}

/** The patient as the device knows them. */
export function namedPatient({
  attributes,
  issuer,
}: Pick<PerformedStep, 'attributes' | 'issuer'>): KnownPatient {
  return {
    identity: { issuer, id: textOf(attributes, Tag.PatientID) },
    name: textOf(attributes, Tag.PatientName),
    birthDate: textOf(attributes, Tag.PatientBirthDate),
    sex: textOf(attributes, Tag.PatientSex),
  };
}

export function changeEvent(performed: PerformedStep, steps: readonly StoredStep[]) {
  const { sopInstanceUid, version, callingAeTitle, attributes } = performed;
  const status = statusOf(attributes);
  const orders = steps.filter((step) => !step.imported).map((step) => step.order_id);
  return {
    sopInstanceUid,
    version,
    callingAeTitle,
    patient: steps[0]?.patient ?? namedPatient(performed),
    status: StepStatus[status === 'IN PROGRESS' ? 'STARTED' : status],
    discontinuationReason: discontinuationReason(attributes),
    orderIds: [...new Set(orders)],
    studyInstanceUids: studyUidsOf(attributes),
    series: performedSeries(attributes),
  } satisfies PerformedStepChanged;
}
