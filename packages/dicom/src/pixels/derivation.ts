import type { Attributes, DataSet } from '../data-set/data-set.ts';
import { Tag } from '../dictionary/tags.ts';
import { SopClass } from '../uids/sop-classes.ts';
import { generateUid } from '../uids/uid.ts';

const MAX_DESCRIPTION_LENGTH = 1024;

const uncompressedPredecessor: Attributes = {
  CodeValue: '121320',
  CodingSchemeDesignator: 'DCM',
  CodeMeaning: 'Uncompressed predecessor',
};

/** Gives the image a new SOP Instance UID, and names its former self as its source. */
export function asNewInstance(dataSet: DataSet, after: 'compression' | 'decompression'): void {
  const source: Attributes = {
    ReferencedSOPClassUID: dataSet.string(Tag.SOPClassUID),
    ReferencedSOPInstanceUID: dataSet.string(Tag.SOPInstanceUID),
    PurposeOfReferenceCodeSequence: after === 'compression' ? [uncompressedPredecessor] : undefined,
  };
  if (source.ReferencedSOPClassUID && source.ReferencedSOPInstanceUID) {
    dataSet.set(Tag.SourceImageSequence, [source]);
  }
  dataSet.set(Tag.SOPInstanceUID, generateUid());
}

/** PS3.3 C.7.6.1.1.2 and C.12.4.1.1. An earlier description is kept in brackets. */
export function markDerived(dataSet: DataSet, description: string): void {
  const earlier = dataSet.string(Tag.DerivationDescription);
  const text = earlier ? `${description} [${earlier}]` : description;
  dataSet.set(Tag.DerivationDescription, text.slice(0, MAX_DESCRIPTION_LENGTH));
  dataSet.set(Tag.ImageType, ['DERIVED', ...dataSet.strings(Tag.ImageType).slice(1)]);
}

const secondaryCaptureType2 = [
  Tag.PatientName,
  Tag.PatientID,
  Tag.PatientBirthDate,
  Tag.PatientSex,
  Tag.StudyDate,
  Tag.StudyTime,
  Tag.ReferringPhysicianName,
  Tag.StudyID,
  Tag.AccessionNumber,
  Tag.SeriesNumber,
  Tag.InstanceNumber,
  Tag.PatientOrientation,
];

/** Changes the SOP class, and adds what a Secondary Capture Image must have (PS3.3 A.8.1). */
export function asSecondaryCapture(dataSet: DataSet): void {
  const type1 = [
    [Tag.StudyInstanceUID, generateUid()],
    [Tag.SeriesInstanceUID, generateUid()],
    [Tag.ConversionType, 'WSD'],
    [Tag.Modality, 'OT'],
  ] as const;
  dataSet.set(Tag.SOPClassUID, SopClass.SecondaryCaptureImageStorage);
  for (const [tag, value] of type1) if (!dataSet.string(tag)) dataSet.set(tag, value);
  for (const tag of secondaryCaptureType2) if (!dataSet.has(tag)) dataSet.set(tag, null);
}
