// Images of format 1 have no claims. The index holds enough to tell what they said.

import { Tag, tagToHex } from '@gantry/dicom';
import type { ServiceContext, Transaction } from '@gantry/runtime';
import { saidBy } from '../filing/claim.ts';
import { describeImage } from '../filing/image.ts';
import { patientJson, textOf } from '../filing/patient-changes.ts';
import { policyFor } from '../filing/policy.ts';
import { readLeniently } from '../index/attributes.ts';
import { ensureClaim } from '../index/claims.ts';
import { attachClaim, takeUnclaimed } from '../index/earlier-images.ts';
import { readMetadataOf } from '../index/instance-metadata.ts';
import { lockStudy } from '../index/studies.ts';

/** `reviewed` studies were begun by a ruling, which is now that of all their images. */
export async function claimEarlierImages(
  { site }: ServiceContext,
  transaction: Transaction,
  studyKey: number,
) {
  const { study, groups } = await takeUnclaimed(transaction, studyKey);
  if (!study) return;
  for (const { keys, received, sender, receivedAt, corrections } of groups) {
    const json = {
      ...(await readMetadataOf(transaction, Number(keys[0]))),
      ...patientJson(received),
    };
    const header = readLeniently(json);
    const image = describeImage(header, sender, policyFor(site.current, sender));
    // The metadata has been coerced already.
    const said = { ...saidBy(image), accessionNumber: textOf(header, Tag.AccessionNumber) };
    const isReassigned = corrections?.set[tagToHex(Tag.PatientID)] !== undefined;
    const ruling = study.reviewed
      ? { patient: study.patient, reassigned: isReassigned, studyInstanceUid: study.uid }
      : undefined;
    const claim = await ensureClaim(transaction, { said, ruling, wrongEntry: false, receivedAt });
    await attachClaim(transaction, claim, keys);
  }
}

/** `lockStudy`, for whoever goes on to read or change the study's claims. */
export async function lockStudyWithClaims(
  context: ServiceContext,
  transaction: Transaction,
  uid: string,
) {
  const study = await lockStudy(transaction, uid);
  if (study && !study.hasClaims) await claimEarlierImages(context, transaction, study.key);
  return study;
}
