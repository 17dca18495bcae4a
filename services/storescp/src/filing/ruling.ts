import type { Charts, Demographics, Identity, Patients, Person } from '@gantry/identity';
import { isSamePerson, isSetAside, NO_DEMOGRAPHICS } from '@gantry/identity';
import { HttpError } from '@gantry/runtime';
import { z } from 'zod';
import type { Said } from './claim.ts';
import { derivedUid } from './image.ts';

export const patientSchema = z.object({
  issuer: z.string(),
  id: z.string(),
  name: z.string(),
  birthDate: z.string(),
  sex: z.string(),
});

export const rulingSchema = z.object({
  patient: patientSchema,
  /** The images were of someone else, so they take all of this patient's demographics. */
  reassigned: z.boolean(),
  studyInstanceUid: z.string(),
  accessionNumber: z.string().optional(),
  at: z.iso.datetime().optional(),
  /** It settles a duplicate, and says nothing of the series' later images. */
  once: z.literal(true).optional(),
  /** The change that made it. It no longer counts once that is undone. */
  change: z.string().optional(),
  /** Set by a move alone. */
  seriesInstanceUid: z.string().optional(),
});

/** Where a person has decided that an image belongs. */
export type Ruling = z.infer<typeof rulingSchema>;

export interface Reassignment {
  patient: Identity & Partial<Demographics>;
  studyInstanceUid?: string;
  accessionNumber?: string;
}

/** Who has a claim on a Study Instance UID, and under which accession number. */
export interface Claimant {
  person: Person;
  accessionNumber: string;
  /** False for an order that only the accession number led to. */
  byUid: boolean;
}

/** The ID's present holder, or the patient whom images have begun a chart for. */
export const holderOf = (charts: Charts, identity: Identity) =>
  charts.of({ ...identity, ...NO_DEMOGRAPHICS });

export function releasedTo(
  charts: Charts,
  { patient, standIn }: Said,
  claimants: Claimant[],
): Person {
  const named = claimants.find(
    ({ person }) => !isSetAside(person) && charts.mismatch(person, patient) !== 'identity',
  );
  const own = patient.id || !standIn ? patient : standIn;
  const person = named?.person ?? holderOf(charts, own);
  const isBlank = !Object.values(charts.shown(person)).some(Boolean);
  return isBlank ? charts.of({ ...patient, ...own }) : person;
}

export function reassignedTo(
  charts: Charts,
  patients: Patients,
  { patient }: Reassignment,
): Person {
  const known = holderOf(charts, patient);
  if (patients.find(patient) || charts.hasImages(known)) return known;
  if (patient.name) return charts.of({ ...NO_DEMOGRAPHICS, ...patient });
  throw new HttpError(422, 'the archive knows no such patient: check the issuer, or give a name');
}

export function studyFor(said: Said, to: Person, claimants: Claimant[], target?: Reassignment) {
  const uid = target?.studyInstanceUid ?? said.studyInstanceUid;
  const claimant = claimants.find(({ person }) => isSamePerson(person, to)) ?? claimants[0];
  if (!claimant || isSamePerson(claimant.person, to)) {
    const adopted = target?.studyInstanceUid ? claimant?.accessionNumber : undefined;
    return { studyInstanceUid: uid, accessionNumber: target?.accessionNumber ?? adopted };
  }
  if (claimant.byUid ? target?.studyInstanceUid : target?.accessionNumber) {
    throw new HttpError(409, 'that study or order is of another patient');
  }
  // The UID and the accession number stay with the patient for whom they were issued.
  const { issuer, id } = to.identity;
  return {
    studyInstanceUid: claimant.byUid ? derivedUid('moved', uid, issuer, id) : uid,
    accessionNumber: target?.accessionNumber ?? '',
  };
}
