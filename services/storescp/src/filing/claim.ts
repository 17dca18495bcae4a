// What images say of where they belong, kept so that their place can be decided again.

import type { Claim, ClaimedPatient, Filed, Identity, WantedPatient } from '@gantry/identity';
import { generatePatientId, UNIDENTIFIED } from '@gantry/identity';
import type { Image } from './image.ts';
import type { Ruling } from './ruling.ts';

export interface Said {
  studyInstanceUid: string;
  seriesInstanceUid: string;
  accessionNumber: string;
  performedStepUid: string;
  patient: ClaimedPatient;
  standIn?: Identity | undefined;
}

export interface StoredClaim {
  key: number;
  said: Said;
  ruling: Ruling | null;
  /** These two are as the ruling has them. */
  seriesUid: string;
  accessionNumber: string;
  wrongEntry: boolean;
  receivedAt: Date;
  filed: Filed | null;
  wanted: WantedPatient | null;
  unchecked: boolean;
}

/** The identity of an image that is to have none of its own, unless an order gives it one. */
function standInOf({
  patient,
  policy: { rules },
  studyInstanceUid,
  referencesScheduledStep,
}: Image) {
  const replaced = rules.generateIdWhenUnscheduled && !referencesScheduledStep;
  if (replaced || (patient.id === '' && rules.missingId === 'Generate')) {
    const id = generatePatientId(rules.generatedIdPattern, patient, studyInstanceUid);
    return { issuer: rules.generatedIdIssuer, id };
  }
  return patient.id === '' ? { issuer: UNIDENTIFIED, id: studyInstanceUid } : undefined;
}

export function saidBy(image: Image): Said {
  const { studyInstanceUid, seriesInstanceUid, accessionNumber, performedStepUid, patient } = image;
  return {
    studyInstanceUid,
    seriesInstanceUid,
    accessionNumber,
    performedStepUid,
    patient,
    standIn: standInOf(image),
  };
}

export function claimOf({
  said,
  ruling,
  accessionNumber,
  wrongEntry,
  receivedAt,
}: StoredClaim): Claim {
  const { patient, standIn } = said;
  return {
    patient,
    standIn,
    accessionNumber,
    wrongEntry,
    receivedAt: receivedAt.getTime(),
    ruling: ruling?.patient,
  };
}
