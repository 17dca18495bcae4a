// The attributes that a person may change, and those that a move changes.

import type { Keyword, Vr } from '@gantry/dicom';
import {
  DataSet,
  fitsVr,
  fromDicomJson,
  keywordOf,
  lookupTag,
  Tag,
  toDicomJson,
  vrInfo,
  vrOf,
} from '@gantry/dicom';
import { HttpError } from '@gantry/runtime';
import type { Changes } from './corrections.ts';
import { textOf } from './patient-changes.ts';

const fixed: Keyword[] = ['StudyInstanceUID', 'SeriesInstanceUID', 'TimezoneOffsetFromUTC'];
const maxLengths: Partial<Record<Vr, number>> = { SH: 16, LO: 64, PN: 194, ST: 1024, LT: 10_240 };

/** Null removes an attribute. Several values are joined by backslashes. */
export type Edits = Record<string, string | null>;

function problemWith(value: string, tag: number): string | undefined {
  const vr = vrOf(tag);
  const values = vrInfo[vr].singleValued ? [value] : value.split('\\');
  if (values.length > 1 && lookupTag(tag)?.vm === '1') return 'takes one value, and no backslash';
  if ((vrInfo[vr].singleValued ? /(?![\r\n])\p{Cc}/u : /\p{Cc}/u).test(value))
    return 'must be plain text';
  const limit = maxLengths[vr] ?? Infinity;
  if (values.some((one) => one.length > limit)) return `takes at most ${limit} characters`;
  const fits = (one: string) => (vr === 'AS' ? /^\d{3}[DWMY]$/.test(one) : fitsVr(vr, one));
  return values.every((one) => one === '' || fits(one)) ? undefined : `is not a valid ${vr} value`;
}

/** `editable` are the keywords that the archive indexes at the level of the edit. */
export function changesOfEdits(edits: Edits, editable: readonly Keyword[]): Changes {
  const allowed = editable.filter(
    (one) => !fixed.includes(one) && vrInfo[vrOf(Tag[one])].type === 'text',
  );
  const values = new DataSet();
  const remove: number[] = [];
  for (const [name, value] of Object.entries(edits)) {
    const keyword = allowed.find((one) => one === name);
    if (!keyword && /^(Patient(Name|ID|BirthDate|Sex)|IssuerOfPatientID)$/.test(name))
      throw new HttpError(
        422,
        `${name} follows the patient's record: correct that, or move the images`,
      );
    if (!keyword)
      throw new HttpError(422, `${name} cannot be edited here. These can: ${allowed.join(', ')}`);
    const problem = value && problemWith(value, Tag[keyword]);
    if (problem) throw new HttpError(422, `${keyword} ${problem}`);
    if (value === null) remove.push(Tag[keyword]);
    else values.set(Tag[keyword], value);
  }
  return { set: toDicomJson(values), remove };
}

/** What a worklist entry or a clerk says of a patient. Weight and height stay: they may have been measured. */
const ofPatient: Keyword[] = [
  'IssuerOfPatientIDQualifiersSequence',
  'ReferencedPatientSequence',
  'OtherPatientIDs',
  'OtherPatientIDsSequence',
  'OtherPatientNames',
  'PatientBirthName',
  'PatientMotherBirthName',
  'PatientBirthTime',
  'PatientAge',
  'PatientAddress',
  'PatientTelephoneNumbers',
  'PatientComments',
  'EthnicGroup',
  'Occupation',
  'AdditionalPatientHistory',
  'MedicalAlerts',
  'Allergies',
  'PregnancyStatus',
  'AdmissionID',
  'AdmittingDiagnosesDescription',
];
const ofOrder: Keyword[] = [
  'IssuerOfAccessionNumberSequence',
  'ReferencedStudySequence',
  'RequestAttributesSequence',
  'ReferencedRequestSequence',
  'RequestingPhysician',
  'RequestingService',
];
/** All images of a study should agree in these. */
const ofStudy: Keyword[] = [
  'StudyDate',
  'StudyTime',
  'StudyID',
  'StudyDescription',
  'ReferringPhysicianName',
  'ProcedureCodeSequence',
];

export interface Move {
  accessionNumber: string;
  toOtherPatient: boolean;
  toOtherOrder: boolean;
  /** The attributes of the study that the images join, if it has images. */
  joined: DataSet | undefined;
}

export function changesOfMove({
  accessionNumber,
  toOtherPatient,
  toOtherOrder,
  joined,
}: Move): Changes {
  const values = DataSet.of({
    AccessionNumber: accessionNumber,
    ReferringPhysicianName: toOtherPatient ? null : undefined,
  });
  for (const element of ofStudy.flatMap((keyword) => joined?.get(Tag[keyword]) ?? []))
    values.put(element);
  const removed = [
    ...(toOtherPatient ? ofPatient : []),
    ...(toOtherPatient || toOtherOrder ? ofOrder : []),
  ];
  return { set: toDicomJson(values), remove: removed.map((keyword) => Tag[keyword]) };
}

export function editsOf({ set, remove }: Changes): Edits {
  const values = fromDicomJson(set);
  const tags = [...values.elements.map(({ tag }) => tag), ...remove];
  return Object.fromEntries(
    tags.map((tag) => [keywordOf(tag), values.has(tag) ? textOf(values, tag) : null]),
  );
}
