// Whether a rejection hides an image that it names.

import type { Identity, NamedPatient } from '@gantry/identity';
import type { Queryable, ServiceContext } from '@gantry/runtime';
import type { ChangeOf } from '../filing/change.ts';
import type { Said } from '../filing/claim.ts';
import type { Ruling } from '../filing/ruling.ts';
import { loadCharts } from './charts.ts';
import { legalHoldOn } from './legal-holds.ts';

/** A note of expiry covers only images that were there or on their way. Those that come later are wanted. */
const ON_THEIR_WAY_MS = 86_400_000;

export interface NamedImage {
  said: Said;
  ruling: Ruling | null | undefined;
  receivedAt: Date;
  /** The patient of its study, if that has one. `isFiled`: the image is known to be that patient's. */
  chart?: NamedPatient | undefined;
  isFiled?: boolean;
}

async function patientReached(
  { site }: ServiceContext,
  database: Queryable,
  change: ChangeOf<'reject'>,
  { said, ruling, chart, isFiled }: NamedImage,
): Promise<Identity | undefined> {
  const named = change.note?.said.patient ?? { ...change.patient, issuerFrom: 'device' };
  const isSameStudy = change.studyInstanceUid === (ruling ?? said).studyInstanceUid;
  if (!named.id && !isSameStudy) return undefined;
  const candidates = ruling ? [ruling.patient] : [...(chart ? [chart] : []), said.patient];
  const { charts } = await loadCharts(database, site.current, [named, ...candidates]);
  return candidates.find((candidate) => {
    const person = charts.of(candidate);
    const isTheirs = candidate !== chart || isFiled || !charts.mismatch(person, said.patient);
    return isTheirs && !charts.mismatch(person, named);
  });
}

/** A note reaches only the patient whom it names, and nothing that was under a legal hold when it came. */
export async function rejects(
  context: ServiceContext,
  database: Queryable,
  change: ChangeOf<'reject'>,
  image: NamedImage,
): Promise<boolean> {
  const isLate = image.receivedAt.getTime() - Date.parse(change.at) > ON_THEIR_WAY_MS;
  if (change.title === 'retention-expired' && isLate) return false;
  const patient = await patientReached(context, database, change, image);
  if (!patient) return false;
  const { studyInstanceUid } = image.ruling ?? image.said;
  return !(await legalHoldOn(context, database, { studyInstanceUid, patient }, change.at));
}
