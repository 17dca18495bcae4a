import { createHmac } from 'node:crypto';
import { uidFromUuid } from '../uids/uid.ts';

/** One recipient's rules. Equal keys give equal pseudonyms, UIDs and shifts: never change how. */
export interface Project {
  key: Uint8Array;
  dates: 'Remove' | 'Shift' | 'Keep';
  keepPatientCharacteristics: boolean;
  keepUids: boolean;
  burnedInText: 'HoldBack' | 'Allow';
}

/** With a shorter one, whoever has a pseudonym could try every key and every patient ID. */
export const MIN_KEY_BYTES = 16;
const MAX_SHIFT_DAYS = 3650;

function digest({ key }: Project, ...parts: string[]): Buffer {
  return createHmac('sha256', key).update(JSON.stringify(parts)).digest();
}

export function pseudonymOf(project: Project, patient: string): string {
  return digest(project, 'patient', patient).toString('hex', 0, 10).toUpperCase();
}

/** Into the past, and never by nothing. */
export function shiftOf(project: Project, patient: string): number {
  return -1 - (digest(project, 'shift', patient).readUInt32BE() % MAX_SHIFT_DAYS);
}

export function uidFor(project: Project, uid: string): string {
  return uidFromUuid(digest(project, 'uid', uid).toString('hex', 0, 16));
}
