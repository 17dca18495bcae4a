import { ErrorCode, type Group } from '@gantry/hl7';
import type { Appointment, AppointmentParticipant, Reference } from 'fhir/r5';
import { fault, firstField, type Reading, scheduledTime } from '../reading/reading.ts';
import { type Entry, idOf, resourceOf } from '../records/entry.ts';
import { NumberIndex, numberIn, plainNumber } from '../records/numbers.ts';
import { concept, decimal } from '../values/codes.ts';
import { entityIdentifier, withIdentifiers } from '../values/identifiers.ts';
import { lookUp, patched, said, saidList } from '../values/patch.ts';
import { place, practitioner } from '../values/people.ts';
import type { Effect } from './effect.ts';
import { owned } from './patients/subject.ts';
import { readPatientVisit } from './patients/visit.ts';
import { notesOf } from './requests/fields.ts';
import { compareWithEntry } from './requests/matching.ts';

/** HL7 table 0278. */
const statuses: Record<string, Appointment['status']> = {
  PENDING: 'pending',
  WAITLIST: 'waitlist',
  BOOKED: 'booked',
  STARTED: 'arrived',
  COMPLETE: 'fulfilled',
  CANCELLED: 'cancelled',
  DC: 'cancelled',
  DELETED: 'entered-in-error',
  NOSHOW: 'noshow',
};

const secondsIn: Record<string, number> = {
  S: 1,
  SEC: 1,
  M: 60,
  MIN: 60,
  MINUTES: 60,
  H: 3600,
  HR: 3600,
};
const DEFAULT_DURATION_MS = 30 * 60_000;

function durationMs(group: Group): number | undefined {
  for (const [amount, unit] of [
    ['SCH-9', 'SCH-10'],
    ['AIS-7', 'AIS-8'],
  ] as const) {
    // The standard's default unit is the second, but who leaves it out means minutes.
    const factor = lookUp(secondsIn, group.get(unit) || 'MIN') ?? 0;
    const seconds = (decimal(group.get(amount)) ?? 0) * factor;
    if (seconds > 0 && seconds < 1e8) return seconds * 1000;
  }
  return undefined;
}

/** FHIR wants start and end together. An appointment that is moved keeps its length. */
function timing(old: Appointment, reading: Reading): Pick<Appointment, 'start' | 'end'> {
  const { message, clock } = reading;
  const instant = (...paths: string[]) =>
    said(firstField(message, ...paths), (field) => clock.instant(scheduledTime(field)));
  const given = instant('TQ1-7', 'SCH-11.4', 'AIS-4', 'AIG-8', 'AIL-6', 'AIP-6');
  const start = given === undefined ? old.start : given;
  if (!start) return { start: undefined, end: undefined };
  const end = instant('TQ1-8', 'SCH-11.5');
  if (end && Date.parse(end) >= Date.parse(start)) return { start, end };
  const before = old.start && old.end ? Date.parse(old.end) - Date.parse(old.start) : undefined;
  const length = durationMs(message) ?? before;
  if (length === undefined)
    reading.warn('The appointment has no end or duration; it gets 30 minutes');
  return { start, end: clock.instantAt(Date.parse(start) + (length ?? DEFAULT_DURATION_MS)) };
}

function participants(group: Group, old: Appointment, subject: Reference | undefined) {
  const listed = (name: string) =>
    group
      .all(name)
      .filter((segment) => segment.field(2).get() !== 'D')
      .map((segment) => segment.field(3));
  const actors = [
    ...listed('AIP').flatMap((field) => practitioner(field) ?? []),
    ...listed('AIL').map((field) => ({ type: 'Location', display: place(field) })),
    ...listed('AIG').map((field) => ({ type: 'Device', display: field.get(2) || field.get() })),
  ].filter((actor: Reference) => actor.display || actor.identifier);
  const kept = old.participant.flatMap(({ actor }) => (actor?.type ? [actor] : []));
  const all = [...(subject ? [subject] : []), ...(actors.length > 0 ? actors : kept)];
  const unknown: AppointmentParticipant = { type: [{ text: 'unknown' }], status: 'accepted' };
  return all.length > 0
    ? all.map((actor): AppointmentParticipant => ({ actor, status: 'accepted' }))
    : [unknown];
}

function appointment(entry: Entry, patient: Reference | undefined, reading: Reading): Appointment {
  const { message } = reading;
  const old = resourceOf(entry, 'Appointment') ?? {
    resourceType: 'Appointment',
    id: idOf(entry.key),
    status: 'proposed',
    participant: [],
  };
  const times = timing(old, reading);
  const isCancelled =
    message.trigger === 'S15' || (old.status === 'cancelled' && message.trigger !== 'S13');
  const unstated = old.status === 'proposed' || message.trigger === 'S13' ? 'booked' : old.status;
  const stated = lookUp(statuses, message.get('SCH-25')) ?? unstated;
  const subject = patient ?? old.subject;
  return patched(old, {
    identifier: withIdentifiers(old.identifier, [
      ...entityIdentifier(message.field('SCH-1'), 'PLAC'),
      ...entityIdentifier(message.field('SCH-2'), 'FILL'),
    ]),
    status: isCancelled ? 'cancelled' : times.start ? stated : 'proposed',
    cancellationReason: isCancelled ? concept(message.field('SCH-6')) : null,
    serviceType: saidList(
      message.all('AIS').map((segment) => segment.field(3)),
      (field) => ({ concept: concept(field) }),
    ),
    appointmentType: said(message.field('SCH-8'), concept),
    reason: saidList([message.field('SCH-7')], (field) => ({ concept: concept(field) })),
    start: times.start ?? null,
    end: times.end ?? null,
    note: notesOf(message.split(({ name }) => name === 'PID' || name === 'RGS').head),
    subject,
    participant: participants(message, old, subject),
  });
}

function indexOf(reading: Reading): NumberIndex {
  const { message } = reading;
  const numbers = {
    placer: numberIn(message.field('SCH-1')),
    filler: numberIn(message.field('SCH-2')),
  };
  if (numbers.placer || numbers.filler) return new NumberIndex('Appointment', numbers);
  if (message.trigger !== 'S12') {
    const text = 'and SCH-2 are empty: one must name the appointment';
    throw fault(ErrorCode.RequiredField, message.field('SCH-1'), text);
  }
  reading.warn('SCH-1 and SCH-2 are empty, so no later message can change the appointment');
  return new NumberIndex('Appointment', { other: plainNumber(reading.messageIdentity) });
}

/** SIU^S12 to S15. */
export function readAppointment(reading: Reading): Effect[] {
  const { message } = reading;
  const index = indexOf(reading);
  const patientVisit = message.segment('PID') && readPatientVisit(message, reading);
  const effect: Effect = {
    keys: [...index.keys, ...(patientVisit?.keys ?? [])],
    async apply(records) {
      const subject = (await patientVisit?.apply(records))?.subject;
      const known = (await index.find(records)).filter(
        (one) => compareWithEntry(index.numbers, one).overall !== 'differs',
      );
      const own = known.find(({ owner }) => !subject || !owner || owner === subject.id);
      if (!own && known.length > 0 && message.trigger !== 'S12') {
        const field = firstField(message, 'SCH-1') ?? message.field('SCH-2');
        throw fault(ErrorCode.DuplicateKey, field, "belongs to another patient's appointment");
      }
      const entry = own ?? { key: index.newKey('Appointment', records) };
      const resource = appointment(entry, subject?.reference, reading);
      await index.put(records, { ...(subject ? owned(entry, subject) : entry), resource });
    },
  };
  return [effect];
}
