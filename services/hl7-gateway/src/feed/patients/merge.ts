import { ErrorCode, type Group } from '@gantry/hl7';
import type { Reference } from 'fhir/r5';
import type { FeedResource } from '../../records/entry.ts';
import type { Records } from '../../records/records.ts';
import { type Effect, fault, missingSegment, type Reading } from '../reading.ts';
import { type ChosenId, chooseId, patientKey } from './identity.ts';
import {
  loadPatient,
  type PatientEntry,
  PatientUpdate,
  patientGroups,
  primaryIdentifier,
  subjectOf,
} from './patient.ts';

function withSubject(resource: FeedResource, subject: Reference): FeedResource {
  switch (resource.resourceType) {
    case 'Account':
      return { ...resource, subject: [subject] };
    case 'Appointment': {
      const participant = resource.participant.map((one) =>
        one.actor?.reference?.startsWith('Patient/') ? { ...one, actor: subject } : one,
      );
      return { ...resource, subject, participant };
    }
    case 'Encounter':
    case 'ServiceRequest':
    case 'MedicationRequest':
    case 'DiagnosticReport':
    case 'Observation':
    case 'ChargeItem':
      return { ...resource, subject };
    default:
      return resource;
  }
}

/** Retires a patient, with all that it had absorbed, and moves what it owns to the survivor. */
async function absorb(records: Records, survivor: PatientEntry, retired: PatientEntry) {
  const { identity } = survivor.patient;
  const absorbed = [retired.patient.identity, ...retired.patient.aliases];
  const joining = absorbed.filter((alias) => patientKey(alias) !== survivor.key);
  const aliases = [...survivor.patient.aliases, ...joining];
  const link = aliases.map((alias) => {
    return { other: { reference: patientKey(alias) }, type: 'replaces' as const };
  });
  records.put({
    key: survivor.key,
    resource: { ...survivor.resource, active: true, link },
    patient: { ...survivor.patient, aliases, survivor: undefined },
  });
  records.outrank(survivor.key, retired.key);
  const subject = subjectOf(survivor);
  for (const alias of joining) {
    const old = patientKey(alias) === retired.key ? retired : await loadPatient(records, alias);
    records.put({
      key: old.key,
      resource: {
        ...old.resource,
        active: false,
        link: [{ other: subject.reference, type: 'replaced-by' }],
      },
      patient: { ...old.patient, aliases: [], survivor: identity },
    });
  }
  for (const entry of await records.ownedBy(subjectOf(retired).id)) {
    const resource = entry.resource && withSubject(entry.resource, subject.reference);
    records.put({ ...entry, owner: subject.id, resource });
  }
}

/** The same person under another ID: all that is known goes along. */
function renamed(old: PatientEntry, target: PatientEntry): PatientEntry {
  const { id, identifier } = target.resource;
  return {
    key: target.key,
    resource: { ...old.resource, id, identifier },
    patient: { ...target.patient, attributes: old.patient.attributes },
  };
}

async function merge(records: Records, update: PatientUpdate, prior: ChosenId, reading: Reading) {
  const target = await loadPatient(records, update.chosen.identity);
  const old = await loadPatient(records, prior.identity);
  const survivorKey = patientKey(target.patient.survivor ?? target.patient.identity);
  const refuse = (text: string) => fault(ErrorCode.DuplicateKey, prior.field, text);

  if (old.patient.survivor) {
    if (patientKey(old.patient.survivor) !== survivorKey) {
      throw refuse('was already merged into another patient: merge that one, if it is the same');
    }
    await update.apply(records);
  } else if (survivorKey === old.key) {
    if (reading.site.hl7.mergeReversal === 'Refuse') {
      throw refuse(
        'is the survivor of an earlier merge with PID-3, and hl7.mergeReversal is Refuse',
      );
    }
    await absorb(records, update.applyTo(renamed(old, target)), old);
  } else {
    const isIdChange = reading.message.trigger === 'A47' && records.peek(old.key) !== undefined;
    if (isIdChange && records.peek(target.key)) {
      const text = 'belongs to another patient: send A40 if the two are the same person';
      throw fault(ErrorCode.DuplicateKey, update.chosen.field, text);
    }
    const survivor = target.patient.survivor
      ? await loadPatient(records, target.patient.survivor)
      : update.applyTo(isIdChange ? renamed(old, target) : target);
    const identifier = old.resource.identifier ?? [primaryIdentifier(prior)];
    await absorb(records, survivor, { ...old, resource: { ...old.resource, identifier } });
  }
}

function mergesOf(group: Group, reading: Reading): Effect[] {
  const update = new PatientUpdate(group, reading);
  const segments = group.all('MRG');
  if (segments.length === 0) throw missingSegment('MRG', 'it names the ID to retire');
  return segments.map((segment) => {
    const prior = chooseId(segment.field(1), reading, update.chosen.identity.issuer);
    const priorKey = patientKey(prior.identity);
    if (priorKey === update.key) {
      throw fault(
        ErrorCode.DuplicateKey,
        prior.field,
        'is the same as PID-3: a merge needs two IDs',
      );
    }
    return {
      keys: [update.key, priorKey],
      apply: (records) => merge(records, update, prior, reading),
    };
  });
}

/** A40 and A47. */
export function readMerges(reading: Reading): Effect[] {
  return patientGroups(reading).flatMap((group) => mergesOf(group, reading));
}
