import { trimName } from './folding.ts';
import {
  abbreviates,
  compareName,
  differs,
  hasGivenName,
  isPlaceholderName,
  isRealName,
} from './names.ts';

/** In DICOM's forms: PN, DA, and M, F or O. Empty means unknown. */
export interface Demographics {
  name: string;
  birthDate: string;
  sex: string;
}

export type Comparison = 'agrees' | 'conflicts' | 'too-little';

export const NO_DEMOGRAPHICS: Demographics = { name: '', birthDate: '', sex: '' };

export function demographicsOf({ name, birthDate, sex }: Demographics): Demographics {
  return { name: trimName(name), birthDate, sex };
}

export function sameDemographics(a: Demographics, b: Demographics): boolean {
  return trimName(a.name) === trimName(b.name) && a.birthDate === b.birthDate && a.sex === b.sex;
}

/** Systems that must have a birth date write 1 January 1900, or an earlier day, for "unknown". */
const EARLIEST_BIRTH_DATE = '19000102';

function birthDateOf({ birthDate }: Demographics): string {
  const digits = birthDate.replace(/\D/g, '');
  return digits.length === 8 && digits >= EARLIEST_BIRTH_DATE && digits < '3' ? digits : '';
}

/** The birth date of an unidentified patient is a guess: it can agree, but not conflict. */
const hasFirmBirthDate = (one: Demographics) =>
  birthDateOf(one) !== '' && !isPlaceholderName(one.name);

function compareBirthDate(known: readonly Demographics[], given: Demographics): Comparison {
  const date = birthDateOf(given);
  if (!date) return 'too-little';
  if (known.some((one) => birthDateOf(one) === date)) return 'agrees';
  return hasFirmBirthDate(given) && known.some(hasFirmBirthDate) ? 'conflicts' : 'too-little';
}

function isOtherSex(known: readonly Demographics[], { sex }: Demographics): boolean {
  const sexes = known.map((one) => one.sex.toUpperCase());
  const opposite = { M: 'F', F: 'M' }[sex.toUpperCase()];
  return opposite !== undefined && sexes.includes(opposite) && !sexes.includes(sex.toUpperCase());
}

function evidence(known: readonly Demographics[], given: Demographics) {
  const names = known.map(({ name }) => name);
  return {
    name: compareName(names, given.name),
    birthDate: compareBirthDate(known, given),
    otherSex: isOtherSex(known, given),
  };
}

/**
 * Whether `given` shows the person of whom `known` has been said. Its name and its birth date must
 * each be one that the person has had. Sex counts only where no given name settles the matter.
 */
export function compareDemographics(
  known: readonly Demographics[],
  given: Demographics,
): Comparison {
  const { name, birthDate, otherSex } = evidence(known, given);
  // A marriage that the feed has not told of, or not yet.
  const isMarried = name === 'family' && birthDate === 'agrees' && hasGivenName(given.name);
  if ((differs(name) && !isMarried) || birthDate === 'conflicts') return 'conflicts';
  if (otherSex && !(name === 'same' && hasGivenName(given.name))) return 'conflicts';
  return name === 'same' && birthDate === 'agrees' ? 'agrees' : 'too-little';
}

/** A twin or a namesake: no marriage explains the difference. */
export function isAnotherPerson(known: readonly Demographics[], given: Demographics): boolean {
  const { name, birthDate } = evidence(known, given);
  return name === 'given' || name === 'both' || birthDate === 'conflicts';
}

/** Whether an update is no rename or correction, but puts someone else in the patient's place. */
export function replacesPerson(known: readonly Demographics[], update: Demographics): boolean {
  if (!isRealName(update.name)) return false;
  const identified = known.filter(({ name }) => !isPlaceholderName(name));
  const { name, birthDate, otherSex } = evidence(identified, update);
  return (differs(name) && birthDate === 'conflicts') || (name === 'both' && otherSex);
}

/** Bounds an event. Only a feed that is out of order gives one patient more names than this. */
const MAX_HISTORY = 256;

/** Each statement once, in the order in which it was first made. */
export function distinct(statements: readonly Demographics[]): Demographics[] {
  return statements
    .filter((one) => !sameDemographics(one, NO_DEMOGRAPHICS))
    .filter((one, at, all) => all.findIndex((other) => sameDemographics(one, other)) === at)
    .map(demographicsOf)
    .slice(-MAX_HISTORY);
}

/** What is known of an identifier's holder after later statements. Someone else starts afresh. */
export function extendHistory(
  history: readonly Demographics[],
  later: readonly Demographics[],
): Demographics[] {
  const isReplaced = replacesPerson(history, later.at(-1) ?? NO_DEMOGRAPHICS);
  const isContinued = later.some((one) => history.some((old) => sameDemographics(old, one)));
  return distinct(isReplaced && !isContinued ? later : [...history, ...later]);
}

/** What images add to the feed's word: a name, a birth date or a sex where it has given none. */
export function withWitnesses(
  history: readonly Demographics[],
  witnesses: readonly Demographics[],
): Demographics[] {
  const named = history.some(({ name }) => isRealName(name));
  const dated = history.some(hasFirmBirthDate);
  const added = witnesses
    .filter((one) => compareDemographics(history, one) !== 'conflicts')
    .map((one) => ({
      name: named ? '' : one.name,
      birthDate: dated || (named && isPlaceholderName(one.name)) ? '' : one.birthDate,
      sex: history.some(({ sex }) => sex) ? '' : one.sex,
    }));
  return [...history, ...added];
}

/** One record from images that agree: the fullest of their names, and what any of them knows. */
export function combined(witnesses: readonly Demographics[]): Demographics {
  const isBetter = (name: string, than: string) =>
    than === '' || abbreviates(than, name) || (isRealName(name) && !isRealName(than));
  return witnesses.reduce(
    (sum, one) => ({
      name: isBetter(one.name, sum.name) ? one.name : sum.name,
      birthDate: birthDateOf(sum) || !one.birthDate ? sum.birthDate : one.birthDate,
      sex: sum.sex || one.sex,
    }),
    NO_DEMOGRAPHICS,
  );
}
