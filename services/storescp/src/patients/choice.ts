import type { PatientMatching } from '@gantry/site';
import type { Claim } from '../ingest/image.ts';
import {
  type Demographics,
  demographicsContradict,
  demographicsMatch,
  type Identity,
  type PatientFacts,
} from './demographics.ts';

/** The issuer of the stand-in for a study that names no patient; its ID is the study's UID. */
export const UNIDENTIFIED = 'GANTRY-UNIDENTIFIED';

/** A surviving patient with all that they are or were known by. */
export interface Person extends PatientFacts {
  key: number;
  /** The HL7 feed has described the patient, so its demographics outrank an image's. */
  fromFeed: boolean;
  /** Its own record, and that of each alias. */
  identities: PatientFacts[];
  knownAs: Demographics[];
}

function recordOf(person: Person, claim: Identity): PatientFacts | undefined {
  return person.identities.find(({ id, issuer }) => id === claim.id && issuer === claim.issuer);
}

/** The IDs are equal, and one of the two sides does not say who issued it. */
function hasLooseIdentity(person: Person, claim: Claim, matching: PatientMatching): boolean {
  return (
    matching.issuerOptional &&
    person.identities.some(
      ({ id, issuer }) => id === claim.id && (issuer === '' || claim.issuerFrom === 'site'),
    )
  );
}

function contradicts(person: Person, claim: Demographics, matching: PatientMatching): boolean {
  return person.knownAs.every((it) => demographicsContradict(matching.alternatives, it, claim));
}

export type Misfit = 'identity' | 'demographics';

/** Why an image cannot be of the person whom its study or its order names. */
export function misfit(
  person: Person,
  claim: Claim,
  matching: PatientMatching,
): Misfit | undefined {
  const exact = recordOf(person, claim);
  if (claim.id !== '' && !exact && !hasLooseIdentity(person, claim, matching)) return 'identity';
  if (exact && matching.trustIssuer && claim.issuerFrom === 'object') return undefined;
  // An alias that only the merge ever named has no demographics to contradict.
  if (exact && !exact.name && !exact.birthDate) return undefined;
  return contradicts(person, claim, matching) ? 'demographics' : undefined;
}

/**
 * Whose image it is when neither a study nor an order says. `candidates` have its ID or, if it has
 * none, its family name.
 */
export function choosePatient(
  candidates: readonly Person[],
  claim: Claim,
  matching: PatientMatching,
): Person | 'new' | 'contradicted' | 'ambiguous' {
  const exact = candidates.find((person) => recordOf(person, claim));
  if (exact) return misfit(exact, claim, matching) ? 'contradicted' : exact;
  const [only, another] = candidates.filter(
    (person) =>
      (claim.id === '' ? matching.idOptional : hasLooseIdentity(person, claim, matching)) &&
      person.knownAs.some((it) => demographicsMatch(matching.alternatives, it, claim)),
  );
  return another ? 'ambiguous' : (only ?? 'new');
}

/** What the images of a patient are to say. A value that the feed does not know is left alone. */
export function wantedFacts(person: PatientFacts & { fromFeed: boolean }): Partial<PatientFacts> {
  if (person.issuer === UNIDENTIFIED) return {};
  const { id, issuer, name, birthDate, sex } = person;
  if (!person.fromFeed) return { id, issuer };
  const known = Object.entries({ name, birthDate, sex }).filter(([, value]) => value !== '');
  return { id, issuer, ...Object.fromEntries(known) };
}
