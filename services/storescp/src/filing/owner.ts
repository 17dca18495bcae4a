import type { MatchedOrder } from '@gantry/proto';
import type { Transaction } from '@gantry/runtime';
import type { Claim, Image } from '../ingest/image.ts';
import { choosePatient, misfit, type Person, UNIDENTIFIED } from '../patients/choice.ts';
import { generatePatientId } from '../patients/generated-id.ts';
import { candidatesFor, ensurePerson, factsOf, personByKey } from '../patients/registry.ts';
import type { Hold } from '../quarantine/reasons.ts';
import type { StudyRow } from './study.ts';

export interface Owner {
  person: Person;
  /** The image's own Patient ID gave way to a generated one. */
  idReplaced: boolean;
}

const misfits = {
  identity: 'another patient ID or issuer',
  demographics: 'another name or birth date',
};

/** A worklist shows a device with a narrow character set a transliterated name. */
function asOnWorklist(person: Person): Person {
  const nameless = person.knownAs
    .filter(({ name, birthDate }) => /[^ -~]/.test(name) && birthDate)
    .map((demographics) => ({ ...demographics, name: '' }));
  return { ...person, knownAs: [...person.knownAs, ...nameless] };
}

/** The order's patient, who is also known by what the order says: the feed may be behind. */
export async function personOfOrder(transaction: Transaction, order: MatchedOrder) {
  if (!order.patient) return undefined;
  const facts = factsOf(order.patient);
  const person = await ensurePerson(transaction, facts);
  const described = facts.name || facts.birthDate ? [facts] : [];
  return asOnWorklist({ ...person, knownAs: [...person.knownAs, ...described] });
}

function generatedClaim({ claim, policy, studyInstanceUid }: Image): Claim {
  const { generatedIdPattern, generatedIdIssuer } = policy.storage.patients;
  return {
    ...claim,
    id: generatePatientId(generatedIdPattern, claim, studyInstanceUid),
    issuer: generatedIdIssuer ?? policy.site.spec.issuerOfPatientId,
    issuerFrom: 'device',
  };
}

/** The identity under which an image's patient is registered. */
export function newPatientOf(image: Image, claim: Claim): Claim {
  if (claim.id !== '') return claim;
  const { device, storage } = image.policy;
  const missingId = device.storage.missingPatientId ?? storage.patients.missingId;
  if (missingId === 'Generate') return generatedClaim(image);
  return { ...claim, issuer: UNIDENTIFIED, id: image.studyInstanceUid };
}

async function unexpected(transaction: Transaction, image: Image, claim: Claim) {
  const { matching } = image.policy;
  const searchable = claim.id !== '' || matching.idOptional;
  const candidates = searchable ? await candidatesFor(transaction, claim) : [];
  const choice = choosePatient(candidates, claim, matching);
  if (choice !== 'new') return choice;
  const patient = newPatientOf(image, claim);
  // Another association may have registered the same identity in the meantime.
  const person = await ensurePerson(transaction, patient);
  return misfit(person, patient, matching) ? 'contradicted' : person;
}

/** Whose image it is, or why that is in doubt. A known study outranks an order. */
export async function findOwner(
  transaction: Transaction,
  image: Image,
  study: StudyRow | undefined,
  order: MatchedOrder | undefined,
): Promise<Owner | Hold> {
  const { matching, device } = image.policy;
  const scheduled = Boolean(study ? study.orderId : order) || image.referencesScheduledStep;
  const generate = device.storage.generateIdWhenUnscheduled && !scheduled;
  const claim = generate ? generatedClaim(image) : image.claim;
  const idReplaced = generate && image.receivedPatient.id !== '';

  const expected = study
    ? await personByKey(transaction, study.patientKey)
    : order && (await personOfOrder(transaction, order));
  if (expected) {
    const known = study?.orderId ? asOnWorklist(expected) : expected;
    const problem = misfit(known, claim, matching);
    if (!problem) return { person: expected, idReplaced };
    return study
      ? { reason: 'study-conflict', detail: `The study is on file with ${misfits[problem]}` }
      : { reason: 'order-conflict', detail: `The worklist entry has ${misfits[problem]}` };
  }

  const choice = await unexpected(transaction, image, claim);
  if (typeof choice !== 'string') return { person: choice, idReplaced };
  const detail =
    choice === 'ambiguous'
      ? 'Several patients match, and the image names no issuer'
      : `The patient ID is on file with ${misfits.demographics}`;
  return { reason: 'patient-conflict', detail };
}
