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

type WithRecords = Pick<proto.PatientChanged, 'records'>;

/** The feed's first word on someone, which links them to nobody. */
export function isNewPatient({ records: [record, ...others] }: WithRecords): boolean {
  if (record?.version !== 1 || others.length > 0) return false;
  return !(record.fromClient || record.survivor || record.setAsideFrom || record.undoneMerge);
}

/** The news of several such events as one. */
export function allNewPatients(events: readonly { event: WithRecords }[]): WithRecords {
  const records = events.flatMap(({ event }) => event.records);
  return {
    records: [...new Map(records.map((one) => [JSON.stringify(one.identity), one])).values()],
  };
}
