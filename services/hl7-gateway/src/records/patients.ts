// The feed's patients as entries, and as packages/identity sees them.
import {
  type Authorities,
  type Demographics,
  demographicsOf,
  distinct,
  type Identifier,
  type Identity,
  identifierOf,
  identityOf,
  isRecordNumber,
  issuerOfSystem,
  type PatientRecord,
  Patients,
  patientResourceId,
  resourceId,
} from '@gantry/identity';
import { eventPatient } from '@gantry/runtime';
import type * as fhir from 'fhir/r5';
import { type Attributes, attributeList, textOf, without } from '../worklist/attributes.ts';
import type { Entry, PatientState } from './entry.ts';
import type { Records } from './records.ts';

export interface PatientEntry extends Entry {
  resource: fhir.Patient;
  patient: PatientState;
}

export const isPatient = (entry: Entry | undefined): entry is PatientEntry =>
  entry?.patient !== undefined && entry.resource?.resourceType === 'Patient';

export const patientKey = (identity: Identity) => `Patient/${patientResourceId(identity)}`;

/** Lists the patients whom an ID may mean, where they are not filed under it as it is written. */
const indexKey = (id: string) => `PatientId/${resourceId('PatientId', id)}`;

export function demographicsIn(attributes: Attributes): Demographics {
  return demographicsOf({
    name: textOf(attributes.PatientName),
    birthDate: textOf(attributes.PatientBirthDate),
    sex: textOf(attributes.PatientSex),
  });
}

export const patientOf = ({ identity, attributes }: PatientState) =>
  eventPatient(identity, demographicsIn(attributes));

export const furtherAttributes = ({ attributes }: PatientState) =>
  attributeList(without(attributes, ['PatientName', 'PatientBirthDate', 'PatientSex']));

export function blankPatient(identifier: Identifier): PatientEntry {
  const { universalId } = identifier;
  return {
    key: patientKey(identifier),
    resource: { resourceType: 'Patient', id: patientResourceId(identifier), active: true },
    patient: {
      identity: identityOf(identifier),
      universalId,
      attributes: {},
      history: [],
      aliases: [],
    },
  };
}

/** An entry from before patients had a history has its identifiers only in its resource. */
export function upgraded(entry: PatientEntry): PatientEntry {
  const { patient, resource } = entry;
  if (patient.history) return entry;
  const [own, ...others] = (resource.identifier ?? []).map(({ system, value, type, assigner }) => ({
    ...issuerOfSystem(system ?? ''),
    issuer: assigner?.display ?? '',
    id: value ?? '',
    type: type?.coding?.[0]?.code ?? type?.text ?? '',
    issuerGiven: system !== undefined,
  }));
  const otherIds = others.filter((one) => one.issuerGiven && isRecordNumber(one)).map(identifierOf);
  const history = distinct([demographicsIn(patient.attributes)]);
  const merge = patient.survivor && { into: patient.survivor, at: 0 };
  return {
    ...entry,
    patient: { ...patient, universalId: own?.universalId || undefined, otherIds, history, merge },
  };
}

export function recordOf(entry: PatientEntry, version: number): PatientRecord {
  const { patient } = upgraded(entry);
  const {
    universalId,
    otherIds = [],
    history = [],
    survivor,
    setAsideFrom,
    displaced,
    undoneMerge,
  } = patient;
  return {
    identity: { ...patient.identity, universalId },
    source: 'feed',
    version,
    demographics: demographicsIn(patient.attributes),
    attributes: furtherAttributes(patient),
    ...{ otherIds, history, survivor, setAsideFrom, displaced, undoneMerge },
  };
}

/** The entry of an identity, which must have been loaded; a blank one if there is none. */
export function patientAt(records: Records, identifier: Identifier): PatientEntry {
  const entry = records.peek(patientKey(identifier));
  return isPatient(entry) ? upgraded(entry) : blankPatient(identifier);
}

function linkedKeys({ patient }: Entry): string[] {
  const { survivor, setAsideFrom, undoneMerge, aliases = [], standIns = [] } = patient ?? {};
  const linked = [survivor, setAsideFrom, undoneMerge?.with, ...aliases, ...standIns];
  return linked.flatMap((identity) => (identity ? [patientKey(identity)] : []));
}

/** These patients, and all the loaded ones that merges and shared IDs tie to them. */
export function relatives(records: Records, start: readonly (Entry | undefined)[]): PatientEntry[] {
  const found = new Map(start.filter(isPatient).map((entry) => [entry.key, entry]));
  for (const entry of found.values()) {
    for (const next of linkedKeys(entry).map((key) => records.peek(key))) {
      if (isPatient(next) && !found.has(next.key)) found.set(next.key, next);
    }
  }
  return [...found.values()];
}

export async function loadRelatives(
  records: Records,
  keys: readonly string[],
): Promise<PatientEntry[]> {
  await records.load(keys);
  const start = keys.map((key) => records.peek(key));
  for (let found = relatives(records, start); ; ) {
    await records.load(found.flatMap(linkedKeys));
    const more = relatives(records, start);
    if (more.length === found.length) return more;
    found = more;
  }
}

export function keysOfIdentifiers(
  identifiers: readonly Identifier[],
  authorities: Authorities,
): string[] {
  return identifiers.flatMap((one) => [
    indexKey(one.id),
    ...authorities.spellings(one).map(patientKey),
  ]);
}

/** Everyone whom these identifiers may mean. */
export async function findPatients(
  records: Records,
  identifiers: readonly Identifier[],
  authorities: Authorities,
) {
  const keys = keysOfIdentifiers(identifiers, authorities);
  await records.load(keys);
  const listed = keys.flatMap((key) => records.peek(key)?.refs ?? []);
  const entries = await loadRelatives(records, [...keys, ...listed]);
  return new Patients(
    entries.map((entry) => recordOf(entry, 0)),
    authorities,
  );
}

/** Puts a patient, and makes it findable by its other IDs and by its issuer's universal ID. */
export async function putPatient(records: Records, entry: PatientEntry): Promise<void> {
  records.put(entry);
  const { identity, universalId, otherIds = [] } = entry.patient;
  const keys = [...(universalId ? [identity] : []), ...otherIds].map(({ id }) => indexKey(id));
  await records.addReferences(keys, entry.key);
}
