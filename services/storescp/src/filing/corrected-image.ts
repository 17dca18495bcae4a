import { DataSet, Tag, toDicomJson } from '@gantry/dicom';
import type { WantedPatient } from '@gantry/identity';
import type { Corrections } from './corrections.ts';
import { stamp, withChanges } from './corrections.ts';
import type { Image } from './image.ts';
import { withPatient } from './patient-changes.ts';
import type { Ruling } from './ruling.ts';

export interface Corrected {
  corrections: Corrections | null;
  dataSet: DataSet;
}

export function correctImage(
  image: Image,
  { wanted, idReplaced }: { wanted: WantedPatient; idReplaced: boolean },
  reason: Corrections['reason'] = 'COERCE',
): Corrected {
  const { header, receivedPatient } = image;
  const changes = withPatient(image.changes, receivedPatient, wanted);
  if (idReplaced && image.policy.rules.keepReplacedId) {
    const replaced = {
      PatientID: receivedPatient.id,
      IssuerOfPatientID: receivedPatient.issuer || undefined,
      TypeOfPatientID: 'TEXT',
    };
    const OtherPatientIDsSequence = [...header.items(Tag.OtherPatientIDsSequence), replaced];
    Object.assign(changes.set, toDicomJson(DataSet.of({ OtherPatientIDsSequence })));
  }
  const corrections = stamp(changes, reason);
  return { corrections, dataSet: withChanges(header, corrections) };
}

/** The image as a ruling has it: perhaps in another study. */
export function underRuling(image: Image, { studyInstanceUid, accessionNumber }: Ruling): Image {
  const moved = DataSet.of({
    StudyInstanceUID: studyInstanceUid === image.studyInstanceUid ? undefined : studyInstanceUid,
    AccessionNumber: accessionNumber === image.accessionNumber ? undefined : accessionNumber,
  });
  const changes = { ...image.changes, set: { ...image.changes.set, ...toDicomJson(moved) } };
  return { ...image, changes, studyInstanceUid };
}
