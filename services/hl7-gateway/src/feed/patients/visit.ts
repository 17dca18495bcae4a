import type { Group } from '@gantry/hl7';
import { type Identity, patientResourceId } from '@gantry/identity';
import type { Encounter, EncounterLocation, Period, Reference } from 'fhir/r5';
import { firstField, type Reading } from '../../reading/reading.ts';
import { idOf, resourceOf } from '../../records/entry.ts';
import type { Records } from '../../records/records.ts';
import { coded, concept } from '../../values/codes.ts';
import { extendedIdentifier } from '../../values/identifiers.ts';
import { lookUp, patched, type Said, said, saidList } from '../../values/patch.ts';
import { place, practitioner } from '../../values/people.ts';
import { orderField } from '../../worklist/order-rules.ts';
import type { Effect } from '../effect.ts';
import { followCondition } from './condition.ts';
import { PatientUpdate, patientGroups } from './patient.ts';
import { findKey, owned, type Subject } from './subject.ts';

/** The status that an ADT event gives its visit. Other events leave it as it is. */
const statuses: Record<string, Encounter['status']> = {
  A01: 'in-progress',
  A04: 'in-progress',
  A05: 'planned',
  A03: 'completed',
  A11: 'cancelled',
  A13: 'in-progress',
};

/** HL7 table 0004. */
const classes: Record<string, string> = {
  I: 'IMP',
  B: 'IMP',
  O: 'AMB',
  R: 'AMB',
  E: 'EMER',
  P: 'PRENC',
};

/** By field of PV1. */
const roles: Record<string, string> = { 7: 'ATND', 8: 'REF', 9: 'CON', 17: 'ADM' };

function locations(
  old: EncounterLocation[],
  now: Said<string>,
  event: string,
): EncounterLocation[] {
  // A cancelled transfer never happened.
  const undone = event === 'A12' && old.at(-1)?.location.display !== now && old.length > 1;
  const history = undone ? old.slice(0, -1) : old;
  const last = history.at(-1);
  const current = now === undefined ? last?.location.display : now;
  const earlier = last?.location.display === current ? history.slice(0, -1) : history;
  const past = earlier.map(
    ({ location }): EncounterLocation => ({ location, status: 'completed' }),
  );
  return current ? [...past, { location: { display: current } }] : past;
}

function isInOrder({ start, end }: Period): boolean {
  return !start || !end || Date.parse(start) <= Date.parse(end);
}

/** What a PV1 segment says. */
class VisitUpdate {
  readonly keys: string[];
  private readonly number;
  /** The ADT trigger; empty in a message that only mentions the visit. */
  private readonly event: string;

  constructor(
    private readonly group: Group,
    private readonly reading: Reading,
    patient: PatientUpdate,
  ) {
    this.event = reading.message.code === 'ADT' ? reading.message.trigger : '';
    const field = group.segment('PV1') && orderField('AdmissionID', group, reading);
    this.number = field && extendedIdentifier(field, 'VN');
    const value = this.number?.value;
    this.keys = value
      ? patient.keysOf('Encounter', value)
      : [`Visit/${patientResourceId(patient.likely)}`];
  }

  /** Only ADT changes a visit. Other messages create it if it is not known yet. */
  async apply(records: Records, subject: Subject): Promise<Reference | undefined> {
    const key = await this.findVisit(records, subject);
    if (!key) return undefined;
    const stored = resourceOf(records.peek(key), 'Encounter');
    if (this.event || !stored) {
      const base = stored ?? {
        resourceType: 'Encounter',
        id: idOf(key),
        status: this.firstStatus(),
      };
      const resource = this.applyTo({ ...base, subject: subject.reference });
      records.put({ ...owned(records.peek(key) ?? { key }, subject), resource });
    }
    return { reference: key };
  }

  private async findVisit(records: Records, subject: Subject): Promise<string | undefined> {
    if (this.number?.value) return findKey(records, subject, 'Encounter', this.number.value);
    // Without a number, events concern the patient's latest visit that has none.
    const pointerOf = (identity: Identity) => `Visit/${patientResourceId(identity)}`;
    const pointer = pointerOf(subject.namedAs);
    const pointers = [
      pointer,
      ...[subject.state.identity, ...subject.state.aliases].map(pointerOf),
    ];
    await records.load(pointers);
    const visits = pointers.flatMap((key) => records.peek(key)?.refs ?? []);
    await records.load(visits);
    const latest = visits.find((key) => records.peek(key)?.owner === subject.id);
    const status = latest && resourceOf(records.peek(latest), 'Encounter')?.status;
    const isOver = status === 'completed' || status === 'cancelled';
    const opens = ['A01', 'A04', 'A05'].includes(this.event);
    if (latest && !(isOver && (opens || !this.event))) return latest;
    if (!opens || !this.group.segment('PV1')) return undefined;
    const key = await findKey(records, subject, 'Encounter', this.reading.messageIdentity);
    records.put({ key: pointer, refs: [key] });
    return key;
  }

  private firstStatus(): Encounter['status'] {
    if (this.group.get('PV1-45')) return 'completed';
    return this.group.get('PV1-2') === 'P' ? 'planned' : 'in-progress';
  }

  private period(old: Period = {}): Period {
    const { group, reading, event } = this;
    const occurred = reading.dateTime(firstField(group, 'EVN-6', 'EVN-2', 'MSH-7'));
    const start = reading.dateTime(group.field('PV1-44'));
    const end = event === 'A13' ? null : reading.dateTime(group.field('PV1-45'));
    const period = patched(old, { start, end });
    if (event === 'A01' || event === 'A04') period.start ??= occurred ?? undefined;
    if (event === 'A03') period.end ??= occurred ?? undefined;
    if (isInOrder(period)) return period;
    reading.warn('The visit ends before it starts (PV1-44, PV1-45); its end was ignored');
    return { start: period.start };
  }

  private applyTo(encounter: Encounter): Encounter {
    const { group, event } = this;
    const status = lookUp(statuses, event) ?? encounter.status;
    const where = said(group.field('PV1-3'), place);
    const participant = Object.entries(roles).flatMap(([number, role]) => {
      const type = [coded('v3-ParticipationType', role)];
      const given = saidList([group.field(`PV1-${number}`)], practitioner);
      if (given !== undefined) return given?.map((actor) => ({ type, actor })) ?? [];
      return (
        encounter.participant?.filter((one) => one.type?.[0]?.coding?.[0]?.code === role) ?? []
      );
    });
    return patched(encounter, {
      status,
      identifier: this.number && [this.number],
      class: saidList([group.field('PV1-2')], (field) => {
        const code = lookUp(classes, field.get());
        return code ? coded('v3-ActCode', code) : { text: field.get() };
      }),
      participant,
      location: locations(encounter.location ?? [], where, event),
      actualPeriod: status === 'planned' ? null : this.period(encounter.actualPeriod),
      plannedStartDate: this.reading.dateTime(
        status === 'planned' ? firstField(group, 'PV2-8', 'PV1-44') : undefined,
      ),
      reason: saidList([group.field('PV2-3')], (field) => ({
        value: [{ concept: concept(field) }],
      })),
    });
  }
}

/** A28, A31 and A60, which concern the person and no visit. */
export function readPerson(reading: Reading): Effect[] {
  return patientGroups(reading).map((group) => {
    const patient = new PatientUpdate(group, reading);
    return {
      keys: patient.keys,
      apply: async (records) =>
        followCondition(records, await patient.apply(records), undefined, group, reading),
    };
  });
}

/** Who and which visit the rest of a message is about. */
export interface PatientVisit {
  subject: Subject;
  encounter: Reference | undefined;
}

/** The patient and the visit, which most messages start with. */
export function readPatientVisit(group: Group, reading: Reading) {
  const patient = new PatientUpdate(group, reading);
  const visit = new VisitUpdate(group, reading, patient);
  return {
    patient,
    keys: [...patient.keys, ...visit.keys],
    async apply(records: Records): Promise<PatientVisit> {
      const subject = await patient.apply(records);
      return { subject, encounter: await visit.apply(records, subject) };
    },
  };
}

export function readVisitEvent(reading: Reading): Effect[] {
  return patientGroups(reading).map((group) => {
    const { keys, apply } = readPatientVisit(group, reading);
    return {
      keys,
      async apply(records) {
        const { subject, encounter } = await apply(records);
        await followCondition(records, subject, encounter?.reference, group, reading);
      },
    };
  });
}
