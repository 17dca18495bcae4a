import { HttpError, type ServiceContext, sql, type Transaction } from '@gantry/runtime';
import type { Ruling } from '../files/decisions.ts';
import { newPatientOf, personOfOrder } from '../filing/owner.ts';
import { derivedUid, type Image } from '../ingest/image.ts';
import type { OrderAnswer, WorklistClient } from '../orders/worklist-client.ts';
import { misfit, type Person } from '../patients/choice.ts';
import type { Demographics, Identity, PatientFacts } from '../patients/demographics.ts';
import { personByIdentity, personByKey } from '../patients/registry.ts';

export interface Reassignment {
  patient: Identity & Partial<Demographics>;
  studyInstanceUid?: string;
  accessionNumber?: string;
}

/** Who has a claim on a Study Instance UID, and under which accession number. */
interface Claimant {
  person: Person;
  accessionNumber: string;
  /** False for an order that only the accession number led to. */
  byUid: boolean;
}

async function claimantOf(transaction: Transaction, uid: string, order: OrderAnswer) {
  const [study] = await transaction.query<{ key: number; accessionNumber: string }>(sql`
    SELECT patient_key AS key, accession_number AS "accessionNumber" FROM studies WHERE uid = ${uid}`);
  if (study) return { ...study, person: await personByKey(transaction, study.key), byUid: true };
  if (typeof order === 'string') return undefined;
  const person = await personOfOrder(transaction, order);
  return person && { ...order, person, byUid: order.studyInstanceUid === uid };
}

async function releasedTo(transaction: Transaction, image: Image, claimant?: Claimant) {
  const { claim, policy } = image;
  const namesClaimant = claimant && misfit(claimant.person, claim, policy.matching) !== 'identity';
  if (namesClaimant) return claimant.person;
  const patient = newPatientOf(image, claim);
  return (await personByIdentity(transaction, patient)) ?? patient;
}

async function reassignedTo(transaction: Transaction, { patient }: Reassignment) {
  const known = await personByIdentity(transaction, patient);
  if (known) return known;
  const { name, birthDate = '', sex = '' } = patient;
  if (name) return { ...patient, name, birthDate, sex };
  throw new HttpError(422, 'the archive knows no such patient: check the issuer, or give a name');
}

function rule(image: Image, to: PatientFacts, claimant?: Claimant, wish?: Reassignment): Ruling {
  const { id, issuer, name, birthDate, sex } = to;
  const patient = { id, issuer, name, birthDate, sex };
  const ruling = { patient, reassigned: Boolean(wish), accessionNumber: wish?.accessionNumber };
  const uid = wish?.studyInstanceUid ?? image.studyInstanceUid;
  const taken = claimant && (claimant.person.id !== id || claimant.person.issuer !== issuer);
  if (!taken) {
    const adopted = wish?.studyInstanceUid ? claimant?.accessionNumber : undefined;
    return { ...ruling, studyInstanceUid: uid, accessionNumber: ruling.accessionNumber ?? adopted };
  }
  if (claimant.byUid ? wish?.studyInstanceUid : wish?.accessionNumber) {
    throw new HttpError(409, 'that study or order is of another patient');
  }
  // The UID and the accession number stay with the patient for whom they were issued.
  return {
    ...ruling,
    studyInstanceUid: claimant.byUid ? derivedUid('moved', uid, issuer, id) : uid,
    accessionNumber: ruling.accessionNumber ?? '',
  };
}

/** Where the image goes: to the patient whom it names, or to the one whom `wish` does. */
export async function makeRuling(
  { database }: ServiceContext,
  worklist: WorklistClient,
  image: Image,
  wish?: Reassignment,
): Promise<{ ruling: Ruling; order: OrderAnswer }> {
  const ask = async (studyInstanceUid: string, accessionNumber: string, patient: Identity) => {
    const answer = await worklist.ask({ studyInstanceUid, accessionNumber, patient });
    if (answer !== 'unreachable') return answer;
    throw new HttpError(503, 'the worklist does not answer, so the order cannot be checked');
  };
  const uid = wish?.studyInstanceUid ?? image.studyInstanceUid;
  const accession = wish?.accessionNumber ?? image.accessionNumber;
  const order = await ask(uid, accession, wish?.patient ?? image.claim);
  const ruling = await database.transaction(async (transaction) => {
    const claimant = await claimantOf(transaction, uid, order);
    const to = await (wish
      ? reassignedTo(transaction, wish)
      : releasedTo(transaction, image, claimant));
    return rule(image, to, claimant, wish);
  });
  const { studyInstanceUid, accessionNumber = image.accessionNumber, patient } = ruling;
  return { ruling, order: await ask(studyInstanceUid, accessionNumber, patient) };
}
