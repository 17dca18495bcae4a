// Rejection notes: IHE Imaging Object Change Management, transaction RAD-66.

import {
  DataSet,
  DEFAULT_CHARACTER_SET,
  generateUid,
  hasUnmappableText,
  lookupSopClass,
  SopClass,
  Tag,
  UTF8,
} from '@gantry/dicom';
import { isUsableUid } from './image.ts';
import { textOf } from './patient-changes.ts';

/** Their document titles, from PS3.16 CID 7010. */
export const rejectionTitles = {
  quality: ['113001', 'Rejected for Quality Reasons'],
  'patient-safety': ['113037', 'Rejected for Patient Safety Reasons'],
  'incorrect-worklist-entry': ['113038', 'Incorrect Modality Worklist Entry'],
  'retention-expired': ['113039', 'Data Retention Policy Expired'],
} as const;

export type RejectionTitle = keyof typeof rejectionTitles;

export const titleNames = [
  'quality',
  'patient-safety',
  'incorrect-worklist-entry',
  'retention-expired',
] as const;

export const NOTE_CLASS = SopClass.KeyObjectSelectionDocumentStorage;

export interface RejectionNote {
  title: RejectionTitle;
  sopInstanceUids: string[];
}

/** Undefined for any other object. What a note selects is in its content tree; the evidence only locates that. */
export function readRejectionNote(dataSet: DataSet): RejectionNote | undefined {
  if (textOf(dataSet, Tag.SOPClassUID) !== NOTE_CLASS) return undefined;
  const code = dataSet.item(Tag.ConceptNameCodeSequence);
  if (!code || textOf(code, Tag.CodingSchemeDesignator) !== 'DCM') return undefined;
  const title = titleNames.find((name) => rejectionTitles[name][0] === textOf(code, Tag.CodeValue));
  const uidsIn = (owners: readonly DataSet[]) =>
    owners
      .flatMap((owner) => owner.items(Tag.ReferencedSOPSequence))
      .map((item) => textOf(item, Tag.ReferencedSOPInstanceUID))
      .filter(isUsableUid);
  const selected = uidsIn(dataSet.items(Tag.ContentSequence));
  const evidence = dataSet
    .items(Tag.CurrentRequestedProcedureEvidenceSequence)
    .flatMap((study) => study.items(Tag.ReferencedSeriesSequence));
  return (
    title && {
      title,
      sopInstanceUids: [...new Set(selected.length > 0 ? selected : uidsIn(evidence))],
    }
  );
}

export interface RejectedInstance {
  seriesInstanceUid: string;
  sopClassUid: string;
  sopInstanceUid: string;
}

/** The SOP Instance Reference Macro. */
export const referenceItem = ({
  sopClassUid,
  sopInstanceUid,
}: Omit<RejectedInstance, 'seriesInstanceUid'>) => ({
  ReferencedSOPClassUID: sopClassUid,
  ReferencedSOPInstanceUID: sopInstanceUid,
});

const valueTypes: Record<string, string> = { image: 'IMAGE', video: 'IMAGE', waveform: 'WAVEFORM' };

/** `study` has the attributes of the patient and the study. `now` is a DT value. */
export function writeRejectionNote(
  title: RejectionTitle,
  study: DataSet,
  instances: readonly RejectedInstance[],
  now: string,
): DataSet {
  const [CodeValue, CodeMeaning] = rejectionTitles[title];
  const series = [...new Set(instances.map((one) => one.seriesInstanceUid))].map((uid) => ({
    SeriesInstanceUID: uid,
    ReferencedSOPSequence: instances
      .filter((one) => one.seriesInstanceUid === uid)
      .map(referenceItem),
  }));
  return DataSet.from(study).assign({
    SpecificCharacterSet: hasUnmappableText(study, DEFAULT_CHARACTER_SET) ? UTF8.term : undefined,
    SOPClassUID: NOTE_CLASS,
    SOPInstanceUID: generateUid(),
    SeriesInstanceUID: generateUid(),
    Modality: 'KO',
    SeriesNumber: 999,
    InstanceNumber: 1,
    Manufacturer: 'Gantry',
    ReferencedPerformedProcedureStepSequence: [],
    ContentDate: now.slice(0, 8),
    ContentTime: now.slice(8, 14),
    ValueType: 'CONTAINER',
    ConceptNameCodeSequence: [{ CodeValue, CodingSchemeDesignator: 'DCM', CodeMeaning }],
    ContinuityOfContent: 'SEPARATE',
    ContentTemplateSequence: [{ MappingResource: 'DCMR', TemplateIdentifier: '2010' }],
    CurrentRequestedProcedureEvidenceSequence: [
      { StudyInstanceUID: study.string(Tag.StudyInstanceUID), ReferencedSeriesSequence: series },
    ],
    ContentSequence: instances.map((one) => ({
      RelationshipType: 'CONTAINS',
      ValueType: valueTypes[lookupSopClass(one.sopClassUid)?.kind ?? ''] ?? 'COMPOSITE',
      ReferencedSOPSequence: [referenceItem(one)],
    })),
  });
}
