import { foldText } from './folding.ts';
import { sameScript, sameWord, wordsOf } from './spelling.ts';

/** How two names relate, from the closest. `family` and `given` say which part differs. */
const nameMatches = ['same', 'incomplete', 'family', 'given', 'both', 'silent'] as const;
export type NameMatch = (typeof nameMatches)[number];

interface Name {
  family: string[];
  /** Given and middle names. */
  given: string[];
}

/** What admissions and technologists type for a patient who cannot say who they are. */
const placeholderWords = new Set(
  `ANONYMOUS DESCONOCIDO EMERGENCY INCONNU NN NONAME NOTFALL ONBEKEND TRAUMA UNBEKANNT
   UNIDENTIFIED UNK UNKNOWN UNNAMED`.split(/\s+/),
);

/** Far above the 64 characters that PS3.5 allows a component group. */
const MAX_COMPARED_LENGTH = 256;

function groupsOf(name: string): Name[] {
  return name
    .split('=', 3)
    .map((group) => {
      const [family = '', given = '', middle = ''] = group.slice(0, MAX_COMPARED_LENGTH).split('^');
      return { family: wordsOf(family), given: wordsOf(`${given} ${middle}`) };
    })
    .filter(({ family, given }) => family.length + given.length > 0);
}

const placeholderOf = ({ family }: Name) =>
  family.map(foldText).find((word) => placeholderWords.has(word));

export const isPlaceholderName = (name: string) => groupsOf(name).some(placeholderOf);

/** Whether it says anything of who the patient is. */
export const isRealName = (name: string) => groupsOf(name).length > 0 && !isPlaceholderName(name);

const isInitial = (word: string) => /^\p{Lu}$/u.test(foldText(word));
const firstLetter = (word: string) => foldText(word).charAt(0);
const joined = (words: string[]) => words.join('');
const within = (few: string[], many: string[]) =>
  few.every((word) => many.some((other) => sameWord(word, other)));

function sameFamily(a: string[], b: string[]): boolean {
  return within(a, b) || within(b, a) || sameWord(joined(a), joined(b));
}

function sameGiven(a: string[], b: string[]): boolean {
  const inTurn = a.slice(0, b.length).every((word, index) => {
    const other = b[index] ?? '';
    if (isInitial(word) || isInitial(other)) return firstLetter(word) === firstLetter(other);
    return sameWord(word, other);
  });
  return inTurn || sameWord(joined(a), joined(b));
}

/** A device with one field for the name writes JANE DOE, or DOE, JANE, as the family name. */
function splitLike(name: Name, other: Name): Name {
  if (name.given.length > 0 || other.given.length === 0) return name;
  const family = name.family.filter((word) => within([word], other.family));
  if (family.length === 0) return name;
  return { family, given: name.family.filter((word) => !family.includes(word)) };
}

function compareGroups(first: Name, second: Name): NameMatch {
  const whole = ({ family, given }: Name) => joined([...family, ...given]);
  if (!sameScript(whole(first), whole(second))) return 'silent';
  if (placeholderOf(first) !== placeholderOf(second)) return 'silent';
  const [a, b] = [splitLike(first, second), splitLike(second, first)];
  const swapped = whole({ family: b.given, given: b.family });
  if (sameWord(whole(a), whole(b)) || sameWord(whole(a), swapped)) return 'same';
  const [family, given] = [sameFamily(a.family, b.family), sameGiven(a.given, b.given)];
  if (!family) return given ? 'family' : 'both';
  if (!given) return sameScript(joined(a.given), joined(b.given)) ? 'given' : 'incomplete';
  return [a, b].every((name) => name.family.length && name.given.length) ? 'same' : 'incomplete';
}

const closest = (matches: NameMatch[]) =>
  nameMatches.find((match) => matches.includes(match)) ?? 'silent';

function compareTwo(a: string, b: string): NameMatch {
  const others = groupsOf(b);
  if (a === b) return others.length > 0 ? 'same' : 'silent';
  return closest(
    groupsOf(a).flatMap((group) => others.map((other) => compareGroups(group, other))),
  );
}

export const differs = (match: NameMatch) => ['family', 'given', 'both'].includes(match);

/** A whole word says more than an initial, and an initial more than nothing. */
function detailOf(name: string): number {
  const words = groupsOf(name).flatMap(({ family, given }) => [...family, ...given]);
  return words.reduce((sum, word) => sum + (isInitial(word) ? 1 : 2), 0);
}

/** Whether `short` only abbreviates `long`. */
export function abbreviates(short: string, long: string): boolean {
  return (
    detailOf(short) < detailOf(long) && ['same', 'incomplete'].includes(compareTwo(short, long))
  );
}

/** Against the closest of a person's names. DOE^J does not vouch for a twin once DOE^JANE is known. */
export function compareName(known: readonly string[], name: string): NameMatch {
  const names = [...new Set(known)];
  const fullest = names.filter(
    (one) => !names.some((other) => other !== one && abbreviates(one, other)),
  );
  return closest(fullest.map((one) => compareTwo(one, name)));
}

export const hasGivenName = (name: string) =>
  groupsOf(name).some(({ given: [first] }) => first !== undefined && !isInitial(first));
