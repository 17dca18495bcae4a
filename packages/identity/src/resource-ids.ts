import { hash } from 'node:crypto';
import type { Identity } from './authorities.ts';

/**
 * The FHIR id of whatever these parts identify. Stored references depend on it: never change it.
 */
export function resourceId(resourceType: string, ...identity: readonly string[]): string {
  return hash('sha256', JSON.stringify([resourceType, ...identity])).slice(0, 32);
}

/** Also the key of the patient's events, so that no patient ID shows in a broker's tools. */
export function patientResourceId({ issuer, id }: Identity): string {
  return resourceId('Patient', issuer, id);
}

export function imagingStudyResourceId(studyInstanceUid: string): string {
  return resourceId('ImagingStudy', studyInstanceUid);
}
