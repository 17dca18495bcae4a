// What a person can decide about patients.
import { type Identity, patientResourceId, sameIdentity } from '@gantry/identity';
import { HttpError } from '@gantry/runtime';
import type { Review } from '../../records/entry.ts';
import { loadRelatives, type PatientEntry, patientAt, patientKey } from '../../records/patients.ts';
import type { Records } from '../../records/records.ts';
import { closeReview } from '../../records/reviews.ts';
import { carriedOver, unmerge } from './links.ts';
import { moveRecords } from './moves.ts';
import { reunite } from './set-aside.ts';
import { subjectOf } from './subject.ts';

export async function loadPatient(records: Records, id: string): Promise<PatientEntry> {
  const [entry] = await loadRelatives(records, [`Patient/${id}`]);
  if (!entry) throw new HttpError(404, 'the HL7 feed has named no such patient');
  return patientAt(records, entry.patient.identity);
}

/** Returns the patient from whom it was parted. */
export async function undoMerge(records: Records, { patient }: PatientEntry): Promise<Identity> {
  if (!patient.merge || !patient.survivor)
    throw new HttpError(409, 'this patient is not merged into another: name the retired one');
  await unmerge(records, patient.merge.into, patient.identity, Date.now());
  return patient.survivor;
}

export async function loadReview(records: Records, id: string): Promise<Review> {
  const entry = await records.get(`Review/${id}`);
  if (!entry?.review || !entry.owner)
    throw new HttpError(404, 'there is no such review: it may be settled already');
  await loadRelatives(records, [entry.review.patient, entry.review.other].map(patientKey));
  return entry.review;
}

function standInOf(records: Records, { kind, other }: Review): PatientEntry {
  if (kind === 'two-people') return patientAt(records, other);
  throw new HttpError(
    409,
    'this review lists records of an undone merge: move them, or dismiss it',
  );
}

/** The two are one person, who goes by what was said last. */
export async function confirm(records: Records, review: Review): Promise<void> {
  const standIn = standInOf(records, review);
  const holder = patientAt(records, subjectOf(records, review.patient).state.identity);
  if (!standIn.patient.displaced) {
    const renamed = carriedOver(standIn, holder);
    const history = [...(holder.patient.history ?? []), ...(standIn.patient.history ?? [])];
    const { attributes, condition } = holder.patient;
    records.put({
      ...renamed,
      resource: { ...holder.resource, ...JSON.parse(JSON.stringify(renamed.resource)) },
      patient: {
        ...renamed.patient,
        history,
        condition,
        attributes: { ...attributes, ...standIn.patient.attributes },
      },
    });
  }
  await reunite(records, standIn, review.patient, Date.now());
}

/** The person who was set aside is this other patient. */
export async function reassign(records: Records, review: Review, to: Identity): Promise<void> {
  const standIn = standInOf(records, review);
  const { state } = subjectOf(records, to);
  if (
    state.setAsideFrom ||
    sameIdentity(state.identity, subjectOf(records, review.patient).state.identity)
  ) {
    throw new HttpError(409, 'name another patient than these two, or confirm that they are one');
  }
  await reunite(records, standIn, to, Date.now());
}

/** Gives each of these records to the other of the two patients. */
export async function move(
  records: Records,
  id: string,
  review: Review,
  keys: readonly string[],
): Promise<void> {
  const unlisted = keys.find((key) => !review.records?.includes(key));
  if (unlisted) throw new HttpError(422, `${unlisted} is not among the records of this review`);
  await records.load(keys);
  const [first, second] = [subjectOf(records, review.patient), subjectOf(records, review.other)];
  const [fromFirst = [], fromSecond = []] = [first, second].map((subject) =>
    keys.filter((key) => records.peek(key)?.owner === subject.id),
  );
  await moveRecords(records, fromFirst, first, second);
  await moveRecords(records, fromSecond, second, first);
  await closeReview(records, `Review/${id}`);
}

export const patientIdsOfReview = ({ patient, other }: Review) =>
  [patient, other].map(patientResourceId);
