// The patient that a message is about, and the keys of what is numbered within a patient.
import { type Identity, patientResourceId, resourceId } from '@gantry/identity';
import type { Reference } from 'fhir/r5';
import type { Entry, PatientState, ResourceType } from '../../records/entry.ts';
import { patientAt } from '../../records/patients.ts';
import type { Records } from '../../records/records.ts';

export interface Subject {
  /** The id of the Patient resource, after following any merge. */
  id: string;
  reference: Reference;
  state: PatientState;
  /** The identity that the message's ID is on file under, which may be a retired one. */
  namedAs: Identity;
}

/** The identity and its survivor must have been loaded. */
export function subjectOf(records: Records, namedAs: Identity): Subject {
  const { key, patient } = patientAt(
    records,
    patientAt(records, namedAs).patient.survivor ?? namedAs,
  );
  return {
    id: patientResourceId(patient.identity),
    reference: { reference: key },
    state: patient,
    namedAs,
  };
}

/** An entry as the subject's. It remembers whom it came with, which is what undoes a merge. */
export function owned(entry: Entry, { id, namedAs, state }: Subject): Entry {
  if (state.aliases.length === 0) return { ...entry, owner: id };
  const whileMerged = [
    ...new Set([...(entry.whileMerged ?? []), ...state.aliases.map(patientResourceId)]),
  ];
  const cameWith = entry.owner ? entry.cameWith : patientResourceId(namedAs);
  return { ...entry, owner: id, cameWith, whileMerged };
}

/** The key of a resource that is identified within its patient, such as a visit. */
export function keyWithin(
  identity: Identity,
  type: ResourceType,
  parts: readonly string[],
): string {
  return `${type}/${resourceId(type, identity.issuer, identity.id, ...parts)}`;
}

/** Leads to a resource whose key derives from another patient or number than it has now. */
export const pointerWithin = (identity: Identity, type: ResourceType, parts: readonly string[]) =>
  `Moved/${keyWithin(identity, type, parts)}`;

export function keysWithin(identity: Identity, type: ResourceType, ...parts: string[]): string[] {
  const key = keyWithin(identity, type, parts);
  return type === 'Encounter' || type === 'Account'
    ? [pointerWithin(identity, type, parts), key]
    : [key];
}

/** Finds the subject's resource under any identity that they have had, or gives it a key. */
export async function findKey(
  records: Records,
  { id, state, namedAs }: Subject,
  type: ResourceType,
  ...parts: string[]
): Promise<string> {
  const members = [namedAs, state.identity, ...state.aliases];
  const identities = members.flatMap((one) => [
    one,
    patientAt(records, one).patient.setAsideFrom ?? one,
  ]);
  // Each person who has held an ID may have a visit of the same number.
  for (let attempt = 0; ; attempt++) {
    const numbered = attempt === 0 ? parts : [...parts, `#${attempt}`];
    const keys = identities.flatMap((identity) => keysWithin(identity, type, ...numbered));
    await records.load(keys);
    const candidates = keys.flatMap((key) => records.peek(key)?.refs ?? key);
    await records.load(candidates);
    const found = candidates.find((key) => records.peek(key)?.owner === id);
    const own = keyWithin(namedAs, type, numbered);
    if (found || !candidates.some((key) => records.peek(key))) return found ?? own;
  }
}
