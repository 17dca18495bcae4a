import { DataSet, type DicomJson, Tag, tagToHex, toDicomJson } from '@gantry/dicom';
import { type PatientFacts, trimName } from '../patients/demographics.ts';
import type { Changes } from './corrections.ts';

const patientTags = [
  ['id', Tag.PatientID],
  ['issuer', Tag.IssuerOfPatientID],
  ['name', Tag.PatientName],
  ['birthDate', Tag.PatientBirthDate],
  ['sex', Tag.PatientSex],
] as const;

/** PostgreSQL's text cannot hold NUL, which some devices pad with. */
export function textOf(dataSet: DataSet, tag: number): string {
  return (dataSet.text(tag) ?? '').replaceAll('\0', '').trim();
}

export function patientOf(dataSet: DataSet): PatientFacts {
  return {
    id: textOf(dataSet, Tag.PatientID),
    issuer: textOf(dataSet, Tag.IssuerOfPatientID),
    name: trimName(textOf(dataSet, Tag.PatientName)),
    birthDate: textOf(dataSet, Tag.PatientBirthDate),
    sex: textOf(dataSet, Tag.PatientSex),
  };
}

export function patientJson(patient: Partial<PatientFacts>): DicomJson {
  const dataSet = new DataSet();
  for (const [field, tag] of patientTags) {
    if (patient[field] !== undefined) dataSet.set(tag, patient[field]);
  }
  return toDicomJson(dataSet);
}

/** `changes`, amended so that an image received as `received` goes out as `wanted`. */
export function withPatient(
  changes: Changes | null,
  received: PatientFacts,
  wanted: Partial<PatientFacts>,
): Changes {
  const set = { ...changes?.set };
  let remove = changes?.remove ?? [];
  const differing: Partial<PatientFacts> = {};
  for (const [field, tag] of patientTags) {
    if (wanted[field] === undefined) continue;
    delete set[tagToHex(tag)];
    remove = remove.filter((removed) => removed !== tag);
    if (wanted[field] !== received[field]) differing[field] = wanted[field];
  }
  return { set: { ...set, ...patientJson(differing) }, remove };
}
