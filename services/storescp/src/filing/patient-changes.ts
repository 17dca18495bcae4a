import { DataSet, type DicomJson, Tag, tagToHex, toDicomJson } from '@gantry/dicom';
import { type NamedPatient, trimName, type WantedPatient } from '@gantry/identity';
import type { Changes } from './corrections.ts';

const patientTags = [
  ['id', Tag.PatientID],
  ['issuer', Tag.IssuerOfPatientID],
  ['name', Tag.PatientName],
  ['birthDate', Tag.PatientBirthDate],
  ['sex', Tag.PatientSex],
] as const;

export const patientNames = patientTags.map(([, tag]) => tagToHex(tag));

/** PostgreSQL's text cannot hold NUL, which some devices pad with. */
export function textOf(dataSet: DataSet, tag: number): string {
  return (dataSet.text(tag) ?? '').replaceAll('\0', '').trim();
}

export function patientOf(dataSet: DataSet): NamedPatient {
  return {
    id: textOf(dataSet, Tag.PatientID),
    issuer: textOf(dataSet, Tag.IssuerOfPatientID),
    name: trimName(textOf(dataSet, Tag.PatientName)),
    birthDate: textOf(dataSet, Tag.PatientBirthDate),
    sex: textOf(dataSet, Tag.PatientSex),
  };
}

export function patientJson(patient: Partial<NamedPatient>): DicomJson {
  const dataSet = new DataSet();
  for (const [field, tag] of patientTags) {
    if (patient[field] !== undefined) dataSet.set(tag, patient[field]);
  }
  return toDicomJson(dataSet);
}

/** `changes`, amended so that an image received as `received` goes out as `wanted`, not as `before`. */
export function withPatient(
  changes: Changes | null,
  received: NamedPatient,
  wanted: WantedPatient,
  before?: WantedPatient | null,
): Changes {
  const set = { ...changes?.set };
  const remove = new Set(changes?.remove);
  const differing: Partial<NamedPatient> = {};
  for (const [field, tag] of patientTags) {
    // What a coercion removed stays away, until there is a value for it.
    if (wanted[field] === '' && remove.has(tag)) continue;
    delete set[tagToHex(tag)];
    remove.delete(tag);
    if (wanted[field] !== received[field]) differing[field] = wanted[field];
  }
  if (wanted.dropsUniversalId) remove.add(Tag.IssuerOfPatientIDQualifiersSequence);
  else if (before?.dropsUniversalId) remove.delete(Tag.IssuerOfPatientIDQualifiersSequence);
  return { set: { ...set, ...patientJson(differing) }, remove: [...remove] };
}
