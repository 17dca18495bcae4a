import {
  type Authorities,
  type Identifier,
  type Identity,
  identityOf,
  sameIdentity,
} from './authorities.ts';
import {
  compareDemographics,
  type Demographics,
  distinct,
  isAnotherPerson,
  replacesPerson,
} from './demographics.ts';
import type { PatientRecord } from './records.ts';
import { patientResourceId } from './resource-ids.ts';

/** One human being, as all the records about them add up. */
export interface Person {
  identity: Identifier;
  demographics: Demographics;
  /** All that has been said of them, under any of their identifiers. */
  history: Demographics[];
  /** The surviving record first. None if only images have spoken of the identity. */
  records: PatientRecord[];
}

/** A patient as an order, a ruling or an image names them. */
export interface NamedPatient extends Identifier, Demographics {}

export const identifiersOf = ({ identity, records }: Person): Identifier[] => [
  identity,
  ...records.flatMap((record) => [record.identity, ...record.otherIds]),
];

export const isSetAside = ({ records }: Person) => records[0]?.setAsideFrom !== undefined;

function personOf(records: [PatientRecord, ...PatientRecord[]]): Person {
  const [{ identity, demographics }] = records;
  const feed = records.filter(({ source }) => source === 'feed').flatMap(({ history }) => history);
  const clients = records.filter(
    (record) => record.source === 'client' && !replacesPerson(feed, record.demographics),
  );
  const history = distinct([...feed, ...clients.flatMap((record) => record.history)]);
  return { identity, demographics, history, records };
}

/** The people behind a set of records. It must hold every record of each of them. */
export class Patients {
  readonly authorities: Authorities;
  readonly people: Person[] = [];

  constructor(records: readonly PatientRecord[], authorities: Authorities) {
    this.authorities = authorities;
    // So that the order in which records were loaded decides nothing.
    const sorted = records
      .map((record) => ({ record, key: patientResourceId(record.identity) }))
      .sort((a, b) => (a.key < b.key ? -1 : 1))
      .map(({ record }) => record);
    const feed = sorted.filter(({ source }) => source === 'feed');
    const survivors = new Map(feed.map((record) => [record, survivorIn(feed, record)]));
    for (const survivor of new Set(survivors.values())) {
      const retired = feed.filter((one) => one !== survivor && survivors.get(one) === survivor);
      this.people.push(personOf([survivor, ...retired]));
    }
    const registered = [...this.people];
    for (const record of sorted.filter(({ source }) => source === 'client')) {
      const known = this.#knownAs(record, registered);
      const [first, ...rest] = known?.records ?? [];
      if (known && first) Object.assign(known, personOf([first, ...rest, record]));
      else this.people.push(personOf([record]));
    }
  }

  /** The person behind an identifier, however its issuer is spelled, and after any merges. */
  find(identifier: Identifier, among: readonly Person[] = this.people): Person | undefined {
    const holding = (test: (record: PatientRecord) => boolean) =>
      among.filter(({ records }) => records.some(test));
    const isIt = (other: Identifier) => this.authorities.same(other, identifier);
    const [filed] = [
      ...holding(({ identity }) => sameIdentity(identity, identifier) && isIt(identity)),
      ...holding(({ identity }) => isIt(identity)),
    ];
    const [only, another] = holding(({ otherIds }) => otherIds.some(isIt));
    return filed ?? (another ? undefined : only);
  }

  /** The record through which an identifier leads to its person. */
  recordOf(person: Person, identifier: Identifier): PatientRecord | undefined {
    const isIt = (other: Identifier) => this.authorities.same(other, identifier);
    return (
      person.records.find(({ identity }) => sameIdentity(identity, identifier)) ??
      person.records.find(({ identity, otherIds }) => isIt(identity) || otherIds.some(isIt))
    );
  }

  /** The record that an identifier leads to first, which may be a retired one. */
  findRecord(identifier: Identifier): PatientRecord | undefined {
    const person = this.find(identifier);
    return person && this.recordOf(person, identifier);
  }

  /** Those who have this ID, whoever issued it. */
  withId(id: string): Person[] {
    const has = (person: Person) => identifiersOf(person).some((one) => one.id === id);
    return this.people.filter((person) => !isSetAside(person) && has(person));
  }

  /** The others who have been named under one of this person's IDs, each with their stand-in. */
  rivalsOf(person: Person): { person: Person; record: PatientRecord }[] {
    const isHis = (identity: Identity) =>
      person.records.some((record) => sameIdentity(record.identity, identity));
    return this.people
      .filter((other) => other !== person)
      .flatMap((other) => other.records.map((record) => ({ person: other, record })))
      .filter(({ record }) => record.setAsideFrom && isHis(record.setAsideFrom));
  }

  /** Whom an order or a ruling means: the ID's holder, unless it plainly describes someone else. */
  holderOf(named: NamedPatient): Person | undefined {
    const holder = this.find(named);
    if (!holder || !replacesPerson(holder.history, named)) return holder;
    return this.rivalsOf(holder).find(
      ({ record }) => compareDemographics(record.history, named) !== 'conflicts',
    )?.person;
  }

  /** Whether a device means this patient. Devices seldom send an issuer; without one, the ID decides. */
  isNamed(patient: Identity, named: Identifier): boolean {
    const person = this.find(patient);
    const formerly = person?.records.flatMap(({ setAsideFrom }) => setAsideFrom ?? []) ?? [];
    return [patient, ...formerly, ...(person ? identifiersOf(person) : [])].some(
      (one) => one.id === named.id && (named.issuer === '' || this.authorities.same(one, named)),
    );
  }

  /** The identity for an identifier that leads to nobody. */
  newIdentity(identifier: Identifier): Identifier {
    const filed = this.people.flatMap(({ records }) => records.map(({ identity }) => identity));
    const isTaken = (identity: Identity) => filed.some((one) => sameIdentity(one, identity));
    return this.authorities.newIdentity(identifier, isTaken);
  }

  /**
   * Whom a query for an ID means, if that is not the ID that they are filed under. A retired ID
   * finds nobody. Without an issuer, neither does an ID that is someone's own.
   */
  searchedFor(id: string, issuer: string | undefined): Identity | undefined {
    const matches = (one: Identifier) =>
      one.id === id && (issuer === undefined || this.authorities.sameIssuer(one, { issuer }));
    const people = this.withId(id);
    const own = people.filter(({ identity }) => matches(identity));
    const others = people.filter(({ records }) =>
      records.some(({ otherIds }) => otherIds.some(matches)),
    );
    const [only, another] = own.length > 0 ? own : others;
    return only && !another ? identityOf(only.identity) : undefined;
  }

  /** A client's Patient is the feed's who has its identity, or one of its IDs and its person. */
  #knownAs(record: PatientRecord, registered: readonly Person[]): Person | undefined {
    const byOtherId = record.otherIds
      .map((identifier) => this.find(identifier, registered))
      .find((person) => person && !isAnotherPerson(person.history, record.demographics));
    return this.find(record.identity, registered) ?? byOtherId;
  }
}

/** Copies take events in any order, so a survivor may be known to be retired before its aliases. */
function survivorIn(records: readonly PatientRecord[], start: PatientRecord): PatientRecord {
  const path = [start];
  for (let record = start; ; ) {
    const { survivor } = record;
    const next = survivor && records.find(({ identity }) => sameIdentity(identity, survivor));
    if (!next) return record;
    if (path.includes(next))
      return records.find((one) => path.slice(path.indexOf(next)).includes(one)) ?? next;
    path.push(next);
    record = next;
  }
}
