// Which studies a pull is for.

import type { Attributes, DataSet } from '@gantry/dicom';
import { Tag } from '@gantry/dicom';
import type { Identity } from '@gantry/identity';
import type { ServiceContext } from '@gantry/runtime';
import { authoritiesOf } from '@gantry/site';
import { patientOf, textOf } from '../filing/patient-changes.ts';
import { integerOf } from '../index/attributes.ts';
import type { Pull } from '../index/pulls.ts';
import { noteListed } from '../index/pulls.ts';
import type { OtherArchive } from './other-archive.ts';
import { PartialAnswerError } from './other-archive.ts';

const returned = {
  StudyInstanceUID: null,
  StudyDate: null,
  ModalitiesInStudy: null,
  NumberOfStudyRelatedInstances: null,
};
const LIST_ATTEMPTS = 3;

const asDate = (iso: string) => iso.replaceAll('-', '');
const dayAfter = (iso: string) => new Date(Date.parse(iso) + 86_400_000).toISOString().slice(0, 10);

async function matchesOf(archive: OtherArchive, keys: Attributes) {
  for (let attempt = 1; ; attempt++) {
    try {
      return { matches: await archive.findStudies({ ...returned, ...keys }), isWhole: true };
    } catch (error) {
      if (!(error instanceof PartialAnswerError)) throw error;
      if (attempt === LIST_ATTEMPTS) return { matches: error.matches, isWhole: false };
    }
  }
}

/** The archive may take `*` in an ID for a wildcard, and need not match on the issuer. */
function isOfPatient({ site }: ServiceContext, match: DataSet, patient: Identity): boolean {
  const { id, issuer } = patientOf(match);
  return (
    id === patient.id &&
    (issuer === '' || authoritiesOf(site.current.spec).same({ id, issuer }, patient))
  );
}

/**
 * Lists one more day, as many archives cut a long answer short; the priors of an order all at once.
 * False if all has been listed.
 */
export async function listMore(
  context: ServiceContext,
  archive: OtherArchive,
  { id, request, listedUntil }: Pull,
): Promise<boolean> {
  const { since, until, modalities, priors } = request;
  if (listedUntil && listedUntil >= until) return false;
  const day = priors ? until : listedUntil ? dayAfter(listedUntil) : since;
  const { matches, isWhole } = await matchesOf(
    archive,
    priors
      ? {
          StudyDate: `${asDate(since)}-${asDate(until)}`,
          PatientID: priors.patient.id,
          IssuerOfPatientID: null,
        }
      : { StudyDate: asDate(day) },
  );
  const isWanted = (match: DataSet) => {
    const own = match.strings(Tag.ModalitiesInStudy).filter(Boolean);
    const hasModality =
      modalities.length === 0 || own.length === 0 || own.some((one) => modalities.includes(one));
    return hasModality && (!priors || isOfPatient(context, match, priors.patient));
  };
  const studies = matches
    .filter(isWanted)
    .map((match) => ({
      uid: textOf(match, Tag.StudyInstanceUID),
      date: textOf(match, Tag.StudyDate),
      instances: integerOf(match, Tag.NumberOfStudyRelatedInstances) ?? undefined,
    }))
    .filter(({ uid }) => uid !== '' && !priors?.except.includes(uid))
    .sort((a, b) => b.date.localeCompare(a.date));
  await noteListed(context.database, id, day, studies.slice(0, priors?.maxStudies), isWhole);
  return true;
}
