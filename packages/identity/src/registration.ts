// What a message's patient identifiers and demographics mean for the records on file.

import type { Identifier, Identity, Issuer } from './authorities.ts';
import {
  compareDemographics,
  type Demographics,
  isAnotherPerson,
  replacesPerson,
} from './demographics.ts';
import { trimName } from './folding.ts';
import { identifiersOf, type Patients } from './patients.ts';
import type { PatientRecord } from './records.ts';
import { resourceId } from './resource-ids.ts';

/** One repetition of PID-3 or MRG-1, or one identifier of a FHIR Patient. */
export interface ListedId extends Identifier {
  /** HL7 table 0203; empty if none is given. */
  type: string;
  /** False where the issuer is only assumed. */
  issuerGiven: boolean;
}

export interface IdPreference {
  issuer: Issuer;
  /** Default: MR and PI. */
  type?: string | undefined;
}

const RECORD_NUMBER_TYPES = ['MR', 'PI'];

/** An insurance or a national number may be shared or wrong, so it leads to nobody. */
export function isRecordNumber({ type, issuerGiven }: ListedId, preferredType?: string): boolean {
  return type ? type === preferredType || RECORD_NUMBER_TYPES.includes(type) : issuerGiven;
}

/**
 * Which of several IDs names the patient. The preferred issuer's ranks highest, then one of the
 * preferred type. Among equals a known patient's wins, an active one before a retired one.
 */
export function chooseIdentifier<Id extends ListedId>(
  ids: readonly [Id, ...Id[]],
  preferred: IdPreference,
  demographics: Demographics,
  patients: Patients,
): Id {
  const { authorities } = patients;
  const types = preferred.type ? [preferred.type] : RECORD_NUMBER_TYPES;
  const rank = (id: Id) =>
    (id.issuerGiven && authorities.sameIssuer(id, preferred.issuer) ? 2 : 0) +
    (types.includes(id.type) ? 1 : 0);
  const [first = ids[0], ...rest] = ids.toSorted((a, b) => rank(b) - rank(a));
  const known = [first, ...rest].flatMap((id) => {
    const person = patients.find(id);
    const isAsGood = rank(id) === rank(first) && !isRecordNumber(first, preferred.type);
    if (!person || (id !== first && !isAsGood && !isRecordNumber(id, preferred.type))) return [];
    const fits = !isAnotherPerson(person.history, demographics);
    return { id, person, fits, isActive: !patients.recordOf(person, id)?.survivor };
  });
  const equals = known.filter(({ id }) => rank(id) === rank(first));
  const best =
    equals.find(({ fits, isActive }) => fits && isActive) ?? equals.find(({ fits }) => fits);
  const chosen = best ?? known.find(({ id }) => id === first);
  if (chosen) {
    const active = known.find(({ person, isActive }) => isActive && person === chosen.person);
    return (chosen.isActive ? chosen : (active ?? chosen)).id;
  }
  // A patient who gets a number from one more authority stays one patient.
  const elsewhere = known.find(
    ({ person }) =>
      compareDemographics(person.history, demographics) === 'agrees' &&
      !identifiersOf(person).some((one) => authorities.sameIssuer(one, first)),
  );
  return elsewhere?.id ?? first;
}

/** Who said something of a patient, and when. */
export interface Speaker {
  sender: string;
  /** MSH-7 in milliseconds; 0 if the message has none. */
  at: number;
  /** An ADT message, as against an order or a result that only quotes the patient. */
  registers: boolean;
}

/**
 * Whether a statement changes the present demographics. One sender's messages count in order.
 * Between senders the order of arrival means nothing: ADT outranks a quote, a later message an
 * earlier one, and a quote of a former name is no news.
 */
export function isNews(
  record: Pick<PatientRecord, 'demographics' | 'history'>,
  last: Speaker | undefined,
  speaker: Speaker,
  statement: Demographics,
): boolean {
  if (!last || last.sender === speaker.sender) return true;
  if (speaker.registers && !last.registers) return true;
  const quotes = ({ name, birthDate }: Demographics) =>
    trimName(statement.name) === name && [birthDate, ''].includes(statement.birthDate);
  const isFormer = !quotes(record.demographics) && record.history.some(quotes);
  if (!speaker.registers && isFormer) return false;
  return !speaker.at || speaker.at >= last.at;
}

export type Verdict =
  /** It is about the holder of the ID. */
  | { kind: 'holder' }
  /** Nobody has the ID, or it was only a further number of someone else. */
  | { kind: 'new' }
  /** It shows another person under an ID that was merged. */
  | { kind: 'refuse' }
  /** It is about someone else, whose stand-in may exist. With `takesOver`, the ID becomes theirs. */
  | { kind: 'someone-else'; rival: PatientRecord | undefined; takesOver: boolean };

/** Whom a statement under a known identifier is about. */
export function judgeStatement(
  patients: Patients,
  identifier: Identifier,
  statement: Demographics,
  mayTakeOver: boolean,
): Verdict {
  const person = patients.find(identifier);
  if (!person) return { kind: 'new' };
  const isRetired = patients.recordOf(person, identifier)?.survivor !== undefined;
  if (isRetired) return { kind: isAnotherPerson(person.history, statement) ? 'refuse' : 'holder' };
  if (!replacesPerson(person.history, statement)) return { kind: 'holder' };
  if (!patients.authorities.same(person.identity, identifier)) return { kind: 'new' };
  const rival = patients
    .rivalsOf(person)
    .find(({ record }) => !replacesPerson(record.history, statement));
  const isSettled = rival?.record.survivor !== undefined;
  if (mayTakeOver && isSettled) return { kind: 'someone-else', rival: undefined, takesOver: true };
  return { kind: 'someone-else', rival: rival?.record, takesOver: mayTakeOver };
}

/** The identity of the `count`th person to be set aside from an ID. A worklist still shows the ID. */
export function standInIdentity({ issuer, id }: Identity, count: number): Identity {
  const suffix = resourceId('StandIn', issuer, id, String(count)).slice(0, 8).toUpperCase();
  return { issuer: `GANTRY-SET-ASIDE-${suffix}`, id };
}
