// Which patient's chart an image's own words lead to.

import { type Identifier, type Identity, identityOf, sameIdentity } from './authorities.ts';
import {
  type Comparison,
  combined,
  compareDemographics,
  type Demographics,
  demographicsOf,
  NO_DEMOGRAPHICS,
  withWitnesses,
} from './demographics.ts';
import type { Matching } from './matching.ts';
import { identifiersOf, type NamedPatient, type Patients, type Person } from './patients.ts';
import { blankRecord } from './records.ts';
import { standInIdentity } from './registration.ts';

/** The issuer of the stand-in for a study that names no patient; its ID is the study's UID. */
export const UNIDENTIFIED = 'GANTRY-UNIDENTIFIED';

/** The patient as an image names them, once its device's rules have been applied. */
export interface ClaimedPatient extends NamedPatient {
  /** Who named the issuer. The site's is only assumed. */
  issuerFrom: 'object' | 'device' | 'site';
}

/** What an image that is on file says, and the identity of the chart that it is in. */
export interface Witness {
  chart: Identifier;
  patient: ClaimedPatient;
}

export interface WantedPatient extends Identity, Demographics {
  /** The image's Universal Entity ID is that of another issuer than this. */
  dropsUniversalId?: boolean;
}

export type Mismatch = 'identity' | 'demographics';

const filledIn = ({ name, birthDate, sex }: Demographics, from: Demographics): Demographics => ({
  name: name || from.name,
  birthDate: birthDate || from.birthDate,
  sex: sex || from.sex,
});

export class Charts {
  readonly #patients: Patients;
  readonly #matching: Matching;
  readonly #witnesses: Witness[];

  /** `witnesses` come in the order of their arrival. */
  constructor(patients: Patients, matching: Matching, witnesses: readonly Witness[]) {
    this.#patients = patients;
    this.#matching = matching;
    this.#witnesses = [...witnesses];
  }

  add(person: Person, patient: ClaimedPatient): void {
    this.#witnesses.push({ chart: person.identity, patient });
  }

  /** Whom an order or a ruling means. If the feed has not described them, its own words do. */
  of(named: NamedPatient): Person {
    const holder = this.#patients.holderOf(named);
    if (holder) return holder.history.length > 0 ? holder : { ...holder, history: [named] };
    if (!this.#patients.find(named)) return { ...this.#unregistered(named), history: [named] };
    // The ID is someone else's, and no stand-in is known.
    const record = { ...blankRecord(standInIdentity(named, 0), 'feed'), setAsideFrom: named };
    return { identity: record.identity, demographics: named, history: [named], records: [record] };
  }

  /** The retired identity through which an identifier leads to a person, if it does. */
  aliasOf(person: Person, named: Identifier): Identity | undefined {
    const record = this.#patients.recordOf(person, named);
    return record?.survivor && identityOf(record.identity);
  }

  /** What images in a chart are to say. A value that the feed does not know is left alone. */
  wanted(person: Person, claimed: ClaimedPatient, ofAnother: boolean): WantedPatient {
    const { issuer, id } = person.identity;
    const own = demographicsOf(claimed);
    if (issuer === UNIDENTIFIED) {
      return {
        ...own,
        id: claimed.id,
        issuer: claimed.issuerFrom === 'site' ? '' : claimed.issuer,
      };
    }
    const isOtherIssuer =
      claimed.universalId && !this.#patients.authorities.sameIssuer(person.identity, claimed);
    return {
      issuer,
      id,
      ...(ofAnother ? this.shown(person) : filledIn(person.demographics, own)),
      ...(isOtherIssuer && { dropsUniversalId: true }),
    };
  }

  /** What the chart shows: the feed's word, and the images' where the feed has none. */
  shown(person: Person): Demographics {
    const seen = combined([...this.#seenIn(person), ...person.history.slice(-1)]);
    return filledIn(person.demographics, seen);
  }

  hasImages(person: Person): boolean {
    return this.#witnessesOf(person).length > 0;
  }

  /** Why an image cannot be of the person whom its study or its order names. */
  mismatch(person: Person, claimed: ClaimedPatient): Mismatch | undefined {
    const isOwn = this.#isOwnId(person, claimed);
    if (claimed.id !== '' && !isOwn && !this.#isLooseId(person, claimed)) return 'identity';
    if (isOwn && this.#matching.trustIssuer && claimed.issuerFrom === 'object') return undefined;
    return this.#compare(person, claimed) === 'conflicts' ? 'demographics' : undefined;
  }

  /**
   * Whose image it is when no order says. `contested`: two people have been named under its ID,
   * and it does not plainly show the one who holds it.
   */
  choose(claimed: ClaimedPatient): Person | 'conflicts' | 'ambiguous' | 'contested' {
    const holder = this.#patients.find(claimed);
    const rival = holder && this.#rivalShown(holder, claimed);
    if (rival) return rival;
    if (holder && !this.mismatch(holder, claimed)) return holder;
    const own = holder ?? this.#unregistered(claimed);
    const fits = !this.mismatch(own, claimed);
    if (fits && this.#isVouchedFor(own)) return own;
    const [only, another] = this.#lookalikes(claimed).filter((one) => !isSamePerson(one, own));
    if (another) return 'ambiguous';
    return only ?? (fits ? own : 'conflicts');
  }

  /** The one person with the demographics of an image that has no ID, if the site allows that. */
  chooseWithoutId(claimed: ClaimedPatient): Person | 'ambiguous' | undefined {
    const [only, another] = this.#matching.idOptional ? this.#lookalikes(claimed) : [];
    return another ? 'ambiguous' : only;
  }

  #rivalShown(holder: Person, claimed: ClaimedPatient): Person | 'contested' | undefined {
    const own = compareDemographics(holder.history, claimed);
    if (own === 'agrees') return undefined;
    const rival = this.#patients
      .rivalsOf(holder)
      .find(({ record }) => compareDemographics(record.history, claimed) !== 'conflicts');
    if (!rival) return undefined;
    return own === 'conflicts' ? rival.person : 'contested';
  }

  /** Those whom the demographics match, with the ID under another issuer or with no ID to go by. */
  #lookalikes(claimed: ClaimedPatient): Person[] {
    const fromImages = this.#witnesses
      .filter(({ chart }) => chart.issuer !== UNIDENTIFIED && !this.#patients.find(chart))
      .map(({ chart }) => this.#unregistered(chart))
      .filter((person) => claimed.id === '' || this.#isVouchedFor(person));
    return [...this.#patients.people, ...fromImages]
      .filter((person, at, all) => all.findIndex((other) => isSamePerson(other, person)) === at)
      .filter((person) => claimed.id === '' || this.#isLooseId(person, claimed))
      .filter((person) => this.#compare(person, claimed) === 'agrees');
  }

  /** An image has named the chart's issuer, which was not merely assumed. */
  #isVouchedFor(person: Person): boolean {
    return this.#witnessesOf(person).some(
      ({ patient }) => patient.issuerFrom !== 'site' && this.#isOwnId(person, patient),
    );
  }

  #isOwnId(person: Person, claimed: ClaimedPatient): boolean {
    const { authorities } = this.#patients;
    const wasHis = ({ setAsideFrom }: Person['records'][number]) =>
      setAsideFrom && authorities.same(setAsideFrom, claimed);
    return (
      identifiersOf(person).some((one) => authorities.same(one, claimed)) ||
      person.records.some(wasHis)
    );
  }

  /** The IDs are equal, and one of the two sides does not say who issued it. */
  #isLooseId(person: Person, claimed: ClaimedPatient): boolean {
    const isUnissued = ({ issuer }: Identifier) => issuer === '' && person.history.length > 0;
    return (
      this.#matching.issuerOptional &&
      identifiersOf(person).some(
        (one) => one.id === claimed.id && (claimed.issuerFrom === 'site' || isUnissued(one)),
      )
    );
  }

  #compare(person: Person, claimed: ClaimedPatient): Comparison {
    return this.#matching.compare(withWitnesses(person.history, this.#seenIn(person)), claimed);
  }

  #witnessesOf(person: Person): Witness[] {
    return this.#witnesses.filter(({ chart }) => sameIdentity(chart, person.identity));
  }

  #seenIn(person: Person): Demographics[] {
    return this.#witnessesOf(person).map(({ patient }) => patient);
  }

  /** The chart of an identifier that no record has: the one that images have begun, or a new one. */
  #unregistered(identifier: Identifier): Person {
    const { authorities } = this.#patients;
    const begun = this.#witnesses
      .filter(({ chart }) => !this.#patients.find(chart))
      .map(({ chart, patient }) => ({
        ...chart,
        universalId:
          chart.universalId ?? (authorities.same(chart, patient) ? patient.universalId : undefined),
      }));
    const isRival = (chart: Identifier) =>
      sameIdentity(chart, identifier) && !authorities.same(chart, identifier);
    const spelled =
      begun.some(isRival) && identifier.universalId
        ? { ...identifier, issuer: identifier.universalId }
        : identifier;
    const isAlias = (chart: Identifier) => chart.universalId && authorities.same(chart, spelled);
    const identity =
      (spelled.universalId && begun.find(isAlias)) || this.#patients.newIdentity(spelled);
    return { identity, demographics: NO_DEMOGRAPHICS, history: [], records: [] };
  }
}

export const isSamePerson = (a: Person, b: Person) => sameIdentity(a.identity, b.identity);
