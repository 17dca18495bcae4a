// Two people under one ID. One holds it; the other has a stand-in, until a person decides.
import { sameIdentity, standInIdentity } from '@gantry/identity';
import { blankPatient, type PatientEntry, patientAt, putPatient } from '../../records/patients.ts';
import type { Records } from '../../records/records.ts';
import { closeReview, openReview, reviewKey } from '../../records/reviews.ts';
import { applyLinks, carriedOver, membersOf, merge, withMerge } from './links.ts';

/** A blank stand-in, which the holder's entry lists and a review waits on. */
export async function newStandIn(
  records: Records,
  holder: PatientEntry,
  at: number,
): Promise<PatientEntry> {
  const { identity, standIns = [] } = holder.patient;
  const blank = blankPatient(standInIdentity(identity, standIns.length + 1));
  const other = blank.patient.identity;
  records.put({ ...holder, patient: { ...holder.patient, standIns: [...standIns, other] } });
  await openReview(records, { kind: 'two-people', at, patient: identity, other });
  return {
    key: blank.key,
    resource: {
      ...blank.resource,
      active: false,
      link: [{ other: { reference: holder.key }, type: 'seealso' }],
    },
    patient: { ...blank.patient, setAsideFrom: identity },
  };
}

/**
 * Moves an ID's holder to a stand-in, with their aliases and all that is theirs, and returns the
 * ID's entry for the next holder. That is `returning`, if they have been set aside before.
 */
export async function takeOver(
  records: Records,
  holder: PatientEntry,
  returning: PatientEntry | undefined,
  at: number,
): Promise<PatientEntry> {
  const { identity, universalId, otherIds } = holder.patient;
  const carried = carriedOver(holder, await newStandIn(records, holder, at));
  const standIn = { ...carried, patient: { ...carried.patient, otherIds, displaced: true } };
  const into = standIn.patient.identity;
  const aliases = membersOf(records, identity)
    .slice(1)
    .map((alias) => {
      const link = alias.patient.merge;
      return link && sameIdentity(link.into, identity)
        ? withMerge(alias, { ...link, into })
        : alias;
    });
  const blank = blankPatient({ ...identity, universalId });
  const vacant = {
    ...blank,
    patient: { ...blank.patient, standIns: patientAt(records, identity).patient.standIns },
  };
  await putPatient(records, standIn);
  await applyLinks(records, [standIn, ...aliases, vacant], [identity, into]);
  if (returning) {
    records.put(carriedOver(returning, patientAt(records, identity)));
    await reunite(records, returning, identity, at);
  }
  return patientAt(records, identity);
}

/** Ends a stand-in, by merging it into the patient whom it turns out to be. */
export async function reunite(
  records: Records,
  standIn: PatientEntry,
  into: PatientEntry['patient']['identity'],
  at: number,
) {
  const { identity } = standIn.patient;
  await merge(records, identity, into, at);
  await closeReview(records, reviewKey('two-people', identity));
}
