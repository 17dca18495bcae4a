import { DataSet, Tag } from '@gantry/dicom';
import { foldName } from '@gantry/identity';
import type { Attribute } from '@gantry/proto';
import { type Sql, sql } from '@gantry/runtime';
import { putAttributes, textOf } from '../steps/attributes.ts';
import { searchable } from '../steps/searchable.ts';
import type { KnownPatient } from '../steps/stored-step.ts';

export const PATIENT_COLUMNS = sql`
  patient_issuer, patient_id, patient, name_alphabetic, name_ideographic, name_phonetic,
  patient_item, patient_keys`;

/** The values of the three name columns. */
export function nameColumns(dataSet: DataSet): Sql {
  const [alphabetic, ideographic, phonetic] = foldName(textOf(dataSet, Tag.PatientName)).split('=');
  return sql`${alphabetic || null}::text, ${ideographic || null}::text, ${phonetic || null}::text`;
}

/** The values of `PATIENT_COLUMNS`. */
export function patientValues(
  patient: KnownPatient,
  attributes: readonly Attribute[],
  timeZone: string,
): Sql {
  const dataSet = putAttributes(new DataSet(), attributes).assign({
    // A type 1 key: consoles drop an item without it.
    PatientName: patient.name || 'UNKNOWN',
    PatientID: patient.identity.id,
    IssuerOfPatientID: patient.identity.issuer,
    PatientBirthDate: patient.birthDate,
    PatientSex: patient.sex,
  });
  const { item, keys } = searchable(dataSet, timeZone);
  return sql`
    ${patient.identity.issuer}::text, ${patient.identity.id}::text, ${sql.json(patient)},
    ${nameColumns(dataSet)}, ${item}::bytea, ${sql.json(keys)}`;
}
