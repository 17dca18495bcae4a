import { createHash } from 'node:crypto';
import type { Demographics } from './demographics.ts';
import { trimName } from './folding.ts';

function digits(text: string, count: number): string {
  const hash = BigInt(`0x${createHash('sha256').update(text).digest('hex')}`);
  return hash.toString().padStart(count, '0').slice(-count);
}

/** The same ID on every replica, for every image of the study or the person. */
export function generatePatientId(
  pattern: string,
  patient: Demographics,
  studyInstanceUid: string,
): string {
  const name = trimName(patient.name).toUpperCase();
  // A name alone does not tell two people apart.
  const person = name && patient.birthDate ? `${name}|${patient.birthDate}` : studyInstanceUid;
  return pattern.replace(/#+|\$+/g, (run) =>
    digits(run.startsWith('#') ? person : studyInstanceUid, run.length),
  );
}
