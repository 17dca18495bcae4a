import type { Identity } from '@gantry/identity';
import type { Queryable, ServiceContext } from '@gantry/runtime';
import { HttpError, loadPatients } from '@gantry/runtime';
import type { Change } from '../filing/change.ts';
import { legalHolds } from '../index/changes.ts';

/** The legal hold on a study or on its patient, under any ID that they have had. Only one from `before` a time, if given. */
export async function legalHoldOn(
  { site }: ServiceContext,
  database: Queryable,
  { studyInstanceUid, patient }: { studyInstanceUid: string; patient: Identity },
  before?: string,
): Promise<Change | undefined> {
  const holds = (await legalHolds(database)).filter(({ at }) => !before || at <= before);
  const ofStudy = holds.find(
    (hold) => studyInstanceUid && hold.studyInstanceUid === studyInstanceUid,
  );
  const ofPatients = holds.filter((hold) => !hold.studyInstanceUid);
  if (ofStudy || ofPatients.length === 0) return ofStudy;
  const patients = await loadPatients(database, site.current.spec, [patient.id]);
  const person = patients.find(patient);
  return ofPatients.find((hold) =>
    person
      ? patients.find(hold.patient) === person
      : patients.authorities.same(hold.patient, patient),
  );
}

export async function refuseIfHeld(...question: Parameters<typeof legalHoldOn>): Promise<void> {
  const hold = await legalHoldOn(...question);
  if (hold)
    throw new HttpError(
      409,
      `the legal hold ${hold.id} covers these images: it must be lifted first`,
    );
}
