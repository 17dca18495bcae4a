// Patients as events carry them, and as packages/identity has them.
import {
  type Demographics,
  demographicsOf,
  identityOf,
  type NamedPatient,
  NO_DEMOGRAPHICS,
  type PatientRecord,
} from '@gantry/identity';
import type * as proto from '@gantry/proto';

export function namedPatient(patient: proto.Patient | undefined): NamedPatient {
  if (!patient?.identity?.id) throw new Error('the event names no patient ID');
  return { ...identityOf(patient.identity), ...demographicsOf(patient) };
}

export function eventPatient(identity: proto.PatientIdentity, demographics: Demographics) {
  return {
    identity: identityOf(identity),
    ...demographicsOf(demographics),
  } satisfies proto.Patient;
}

export function eventRecord({ source, ...record }: PatientRecord): proto.PatientRecord {
  const { survivor, setAsideFrom, undoneMerge, displaced = false, attributes = [] } = record;
  const fromClient = source === 'client';
  return { ...record, survivor, setAsideFrom, undoneMerge, displaced, attributes, fromClient };
}

export function recordOfEvent({
  fromClient,
  identity,
  ...record
}: proto.PatientRecord): PatientRecord {
  if (!identity?.id) throw new Error('a record in the event has no patient ID');
  const undone = record.undoneMerge;
  return {
    ...record,
    identity,
    source: fromClient ? 'client' : 'feed',
    demographics: record.demographics ?? NO_DEMOGRAPHICS,
    displaced: record.displaced || undefined,
    undoneMerge: undone?.with && { ...undone, with: undone.with },
  };
}
