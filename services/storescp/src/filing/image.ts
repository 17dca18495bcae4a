import { createHash } from 'node:crypto';
import { type DataSet, describeTag, Tag, uidFromUuid, withKnownVrs } from '@gantry/dicom';
import { type ClaimedPatient, issuerNamed, type NamedPatient } from '@gantry/identity';
import { coerce } from './coercion.ts';
import { type Changes, withChanges } from './corrections.ts';
import { patientOf, textOf } from './patient-changes.ts';
import type { Policy, Sender } from './policy.ts';
import { Refusal } from './refusal.ts';

/** What an object says of itself, once its device's rules have been applied. */
export interface Image {
  sender: Sender;
  policy: Policy;
  /** All but the bulk data, as received, with the VRs that the dictionary knows. */
  header: DataSet;
  changes: Changes;
  sopClassUid: string;
  sopInstanceUid: string;
  seriesInstanceUid: string;
  studyInstanceUid: string;
  accessionNumber: string;
  modality: string;
  performedStepUid: string;
  referencesScheduledStep: boolean;
  receivedPatient: NamedPatient;
  patient: ClaimedPatient;
}

/** Far above the standard's 64 and 16 characters, and well within what an index can hold. */
const MAX_IDENTIFIER_LENGTH = 256;

export function derivedUid(...parts: string[]): string {
  return uidFromUuid(createHash('sha256').update(parts.join('\0')).digest('hex').slice(0, 32));
}

/** Devices do send leading zeros and letters; only what could not be a path segment is refused. */
export function isUsableUid(uid: string): boolean {
  return /^[0-9A-Za-z][0-9A-Za-z.-]{0,63}$/.test(uid);
}

function uidOf(header: DataSet, tag: number, fallback: () => string): string {
  const uid = textOf(header, tag) || fallback();
  if (isUsableUid(uid)) return uid;
  throw new Refusal('uid-invalid', `${describeTag(tag)} is ${uid ? 'not a UID' : 'missing'}`);
}

export function describeImage(received: DataSet, sender: Sender, policy: Policy): Image {
  const header = withKnownVrs(received);
  const changes = coerce(header, policy.rules.supply, policy.rules.coercions);
  const unchanged = changes.remove.length === 0 && Object.keys(changes.set).length === 0;
  const coerced = unchanged ? header : withChanges(header, changes);
  for (const tag of [Tag.PatientID, Tag.IssuerOfPatientID, Tag.AccessionNumber]) {
    if (textOf(coerced, tag).length <= MAX_IDENTIFIER_LENGTH) continue;
    const problem = `is longer than ${MAX_IDENTIFIER_LENGTH} characters`;
    throw new Refusal('limit-exceeded', `${describeTag(tag)} ${problem}`);
  }

  const receivedPatient = patientOf(header);
  const coercedPatient = unchanged ? receivedPatient : patientOf(coerced);
  const qualifiers = coerced.item(Tag.IssuerOfPatientIDQualifiersSequence);
  const universalId = qualifiers
    ? textOf(qualifiers, Tag.UniversalEntityID).slice(0, MAX_IDENTIFIER_LENGTH)
    : '';
  const issuer = issuerNamed(coercedPatient.issuer, universalId, policy.rules.issuerOfPatientId);
  const named = coercedPatient.issuer === receivedPatient.issuer ? 'object' : 'device';
  const issuerFrom = coercedPatient.issuer || universalId ? named : 'site';
  // Non-patient objects have no series or study, so each is filed as one of its own.
  const sopInstanceUid = uidOf(header, Tag.SOPInstanceUID, () => '');
  const series = uidOf(header, Tag.SeriesInstanceUID, () => derivedUid('series', sopInstanceUid));
  const step = header.item(Tag.ReferencedPerformedProcedureStepSequence);
  return {
    sender,
    policy,
    header,
    changes,
    sopClassUid: uidOf(header, Tag.SOPClassUID, () => ''),
    sopInstanceUid,
    seriesInstanceUid: series,
    studyInstanceUid: uidOf(header, Tag.StudyInstanceUID, () => derivedUid('study', series)),
    accessionNumber: textOf(coerced, Tag.AccessionNumber),
    modality: textOf(coerced, Tag.Modality),
    performedStepUid: step ? textOf(step, Tag.ReferencedSOPInstanceUID).slice(0, 64) : '',
    referencesScheduledStep: header
      .items(Tag.RequestAttributesSequence)
      .some((request) => request.string(Tag.ScheduledProcedureStepID)),
    receivedPatient,
    patient: { ...coercedPatient, ...issuer, issuerFrom },
  };
}
