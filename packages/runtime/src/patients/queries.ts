import { Tag } from '@gantry/dicom';
import type { QueryKey } from '@gantry/dicom/matching';
import type { Queryable } from '../database/database.ts';
import { loadPatients, type Site } from './copy.ts';

/**
 * A DICOM query's keys, where they ask for one of a patient's further IDs or spell the issuer in
 * another way, with the ID and the issuer that the patient is filed under.
 */
export async function withOwnPatientId(database: Queryable, site: Site, keys: readonly QueryKey[]) {
  const onlyValue = (tag: number) => {
    const condition = keys.find((key) => key.tag === tag)?.condition;
    return condition?.kind === 'values' && condition.values.length === 1
      ? condition.values[0]
      : undefined;
  };
  const [id, issuer] = [onlyValue(Tag.PatientID), onlyValue(Tag.IssuerOfPatientID)];
  const own = id && (await loadPatients(database, site, [id])).searchedFor(id, issuer);
  if (!own || (own.id === id && own.issuer === (issuer ?? own.issuer))) return keys;
  const exactly = (tag: number, value: string): QueryKey => ({
    tag,
    vr: 'LO',
    condition: value ? { kind: 'values', values: [value] } : { kind: 'empty' },
  });
  return [
    ...keys.filter(({ tag }) => tag !== Tag.PatientID && tag !== Tag.IssuerOfPatientID),
    exactly(Tag.PatientID, own.id),
    exactly(Tag.IssuerOfPatientID, own.issuer),
  ];
}
