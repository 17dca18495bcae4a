import { formatDate } from '@gantry/dicom';
import { authorityAt } from '../values/identifiers.ts';
import { contactPoint, gender } from '../values/people.ts';
import { type Item, type Rule, type Rules, sourceFinder } from './attributes.ts';
import {
  codeAt,
  comments,
  identifierProblem,
  Length,
  oneLine,
  personName,
  repeated,
  universalEntity,
  wholeText,
} from './conversions.ts';

/** The date as written, never shifted by a zone. DICOM has no partial dates, so those are empty. */
const birthDate: Rule['read'] = (field, { reading }) => {
  const date = reading.time(field);
  if (!date || date.day) return date && formatDate(date);
  reading.warn(`${field.name} is not a whole date, so the worklist shows none`);
  return '';
};

const sexes = { male: 'M', female: 'F', other: 'O', unknown: '' };

const otherIds: Rule['read'] = (field, { reading }) => {
  const fitting = field
    .repetitions()
    .filter((id) => id.get() && !identifierProblem(id.get(), Length.LO));
  const items = fitting.map((id): Item => {
    const authority = authorityAt(id.part(4));
    const issuer = oneLine(authority.namespace || authority.universalId || reading.issuer);
    const universal = universalEntity(authority);
    return {
      PatientID: id.get(),
      IssuerOfPatientID: identifierProblem(issuer, Length.LO) ? '' : issuer,
      TypeOfPatientID: 'TEXT',
      IssuerOfPatientIDQualifiersSequence: universal ? [universal] : [],
    };
  });
  // A message with the one ID, as orders often are, says nothing of the patient's other IDs.
  return items.length > 1 ? { items } : undefined;
};

const telephone: Rule['read'] = (field) => {
  const { system, value = '' } = contactPoint(field) ?? {};
  return system === 'phone' && !identifierProblem(value, Length.SH) ? value : undefined;
};

export const patientRules = {
  PatientName: { from: ['PID-5'], read: personName },
  PatientBirthDate: { from: ['PID-7'], read: birthDate },
  PatientSex: { from: ['PID-8'], read: (field) => sexes[gender(field) ?? 'unknown'] },
  PatientMotherBirthName: { from: ['PID-6'], read: personName },
  OtherPatientIDsSequence: { from: ['PID-3'], read: otherIds },
  PatientAddress: { from: ['PID-11'], read: wholeText(Length.LO) },
  PatientTelephoneNumbers: { from: ['PID-13', 'PID-14'], read: repeated(telephone) },
  PatientPrimaryLanguageCodeSequence: { from: ['PID-15'], read: codeAt(1) },
  PatientComments: { from: ['NTE-3'], read: comments },
} as const satisfies Rules;

export const patientField = sourceFinder(patientRules);
