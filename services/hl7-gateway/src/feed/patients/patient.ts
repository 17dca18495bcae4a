import { toIsoDate } from '@gantry/dicom';
import type { Group } from '@gantry/hl7';
import type { PatientIdentity } from '@gantry/proto';
import { patientResourceId, resourceId } from '@gantry/runtime';
import type { Identifier, Patient, Reference } from 'fhir/r5';
import {
  type Entry,
  type PatientState,
  type ResourceType,
  resourceOf,
} from '../../records/entry.ts';
import type { Records } from '../../records/records.ts';
import { concept } from '../../values/codes.ts';
import { authorityAt, extendedIdentifier, identifier } from '../../values/identifiers.ts';
import { type Patch, patched, said, saidList } from '../../values/patch.ts';
import { address, contactPoint, gender, humanName } from '../../values/people.ts';
import { type Attributes, mergeAttributes, readAttributes } from '../../worklist/attributes.ts';
import { patientField, patientRules } from '../../worklist/patient-rules.ts';
import { limitGroups, type Reading } from '../reading.ts';
import { type ChosenId, patientIdOf, patientKey } from './identity.ts';

export interface PatientEntry extends Entry {
  resource: Patient;
  patient: PatientState;
}

/** The patient that a message is about, after following any merge. */
export interface Subject {
  /** The id of the Patient resource. */
  id: string;
  reference: Reference;
  state: PatientState;
}

/** The chosen ID comes first, with the issuer that it is filed under. */
export function primaryIdentifier({ identity, repetition }: ChosenId): Identifier {
  const authority = authorityAt(repetition.part(4));
  const namespace = authority.universalId ? authority.namespace : identity.issuer;
  return identifier(identity.id, repetition.get(5) || 'MR', { ...authority, namespace });
}

export async function loadPatient(
  records: Records,
  identity: PatientIdentity,
): Promise<PatientEntry> {
  const key = patientKey(identity);
  const entry = await records.get(key);
  const id = patientResourceId(identity);
  return {
    key,
    resource: resourceOf(entry, 'Patient') ?? { resourceType: 'Patient', id, active: true },
    patient: entry?.patient ?? { identity, attributes: {}, aliases: [] },
  };
}

export function subjectOf({ key, patient }: PatientEntry): Subject {
  return { id: patientResourceId(patient.identity), reference: { reference: key }, state: patient };
}

function demographics(group: Group, reading: Reading): Patch<Patient> {
  const source = (keyword: keyof typeof patientRules) => patientField(keyword, group, reading);
  const diedAt = reading.dateTime(group.field('PID-29'));
  const died = said(group.field('PID-30'), (field) => field.get().toUpperCase() === 'Y');
  return {
    name: saidList([source('PatientName')], humanName),
    birthDate: said(source('PatientBirthDate'), (field) => {
      const date = reading.time(field);
      return date && toIsoDate(date);
    }),
    gender: said(source('PatientSex'), gender),
    address: saidList([source('PatientAddress')], address),
    telecom: saidList([group.field('PID-13'), group.field('PID-14')], (field) =>
      contactPoint(field, field.location.field === 13 ? 'home' : 'work'),
    ),
    maritalStatus: said(group.field('PID-16'), (field) => ({
      text: concept(field)?.text || field.get(),
    })),
    deceasedDateTime: diedAt ?? (died === false ? null : diedAt),
    deceasedBoolean: diedAt ? null : died,
  };
}

/** An NTE belongs to the patient only where it follows PID or PD1. */
function withOwnNotes(group: Group): Group {
  let previous = '';
  return group.with(
    group.segments.filter(({ name }) => {
      if (name !== 'NTE') previous = name;
      return name !== 'NTE' || previous === 'PID' || previous === 'PD1';
    }),
  );
}

/** What a PID segment says. */
export class PatientUpdate {
  readonly chosen: ChosenId;
  readonly key: string;
  private readonly attributes: Attributes;
  private readonly patch: Patch<Patient>;

  constructor(
    group: Group,
    private readonly reading: Reading,
  ) {
    this.chosen = patientIdOf(group, reading);
    this.key = patientKey(this.chosen.identity);
    this.attributes = readAttributes(patientRules, withOwnNotes(group), reading);
    this.patch = demographics(group, reading);
  }

  /** Creates or updates the patient. */
  async apply(records: Records): Promise<Subject> {
    const stored = await loadPatient(records, this.chosen.identity);
    const { survivor } = stored.patient;
    if (survivor) {
      // A system that has missed the merge still holds the retired record's name and birth date.
      this.reading.warn(
        `${this.chosen.field.name} is a retired ID: the survivor's details were kept`,
      );
    }
    const entry = survivor ? await loadPatient(records, survivor) : this.applyTo(stored);
    records.put(entry);
    return subjectOf(entry);
  }

  applyTo({ key, resource, patient }: PatientEntry): PatientEntry {
    if (resource.identifier && !this.reading.sender.updatePatients)
      return { key, resource, patient };
    const updated = patched(resource, { identifier: this.identifiers(resource), ...this.patch });
    if (updated.deceasedDateTime) updated.deceasedBoolean = undefined;
    const attributes = mergeAttributes(patientRules, patient.attributes, this.attributes);
    return { key, resource: updated, patient: { ...patient, attributes } };
  }

  /** An ID replaces that of the same issuer and type. The rest stay: few systems send them all. */
  private identifiers({ identifier: [primary, ...others] = [] }: Patient): Identifier[] {
    const { field, repetition } = this.chosen;
    const given = field.repetitions().flatMap((id) => {
      return id.raw === repetition.raw ? [] : (extendedIdentifier(id) ?? []);
    });
    const slot = ({ system, type }: Identifier) => JSON.stringify([system, type]);
    const replaced = new Set(given.map(slot));
    const kept = others.filter((old) => !replaced.has(slot(old)));
    const namesUniversalId = authorityAt(repetition.part(4)).universalId !== '';
    return [
      primary && !namesUniversalId ? primary : primaryIdentifier(this.chosen),
      ...kept,
      ...given,
    ];
  }

  /** The key of a resource that is identified within its patient, such as a visit. */
  keyOf(type: ResourceType, ...parts: string[]): string {
    return keyWithin(this.chosen.identity, type, parts);
  }
}

function keyWithin(
  identity: PatientIdentity,
  type: ResourceType,
  parts: readonly string[],
): string {
  return `${type}/${resourceId(type, identity.issuer, identity.id, ...parts)}`;
}

/** Like `keyOf`, but finds a resource that was made before its patient was merged. */
export async function findKey(
  records: Records,
  { state }: Subject,
  type: ResourceType,
  ...parts: string[]
): Promise<string> {
  const own = keyWithin(state.identity, type, parts);
  const keys = [own, ...state.aliases.map((alias) => keyWithin(alias, type, parts))];
  await records.load(keys);
  return keys.find((key) => records.peek(key)) ?? own;
}

/** A message may hold several patients. Each group has the segments before the first PID too. */
export function patientGroups({ message }: Reading): Group[] {
  if (message.all('PID').length < 2) return [message];
  const { head, groups } = message.split((segment) => segment.name === 'PID');
  limitGroups('patients', groups.length, head.segments.length);
  return groups.map((group) => message.with([...head.segments, ...group.segments]));
}
