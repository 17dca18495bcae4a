// What several routes take.

import { z } from 'zod';
import { isUsableUid } from '../filing/image.ts';

export const text = (max: number) =>
  z
    .string()
    .max(max)
    .regex(/^[^\\\p{Cc}]*$/u, 'must be plain text');

/** Devices send UIDs that break the standard, and what was stored must be within reach. */
export const storedUid = z.string().refine(isUsableUid, 'must be a UID');

export const patientIdentity = (defaultIssuer: string) =>
  z.strictObject({ id: text(64).min(1), issuer: text(64).default(defaultIssuer) });

export const describedPatient = (defaultIssuer: string) =>
  patientIdentity(defaultIssuer).extend({
    name: text(194).optional(),
    birthDate: z
      .string()
      .regex(/^\d{8}$/, 'must be YYYYMMDD')
      .optional(),
    sex: z.enum(['M', 'F', 'O']).optional(),
  });

export const reason = z
  .string()
  .trim()
  .min(1, 'say why, for the audit trail')
  .max(1024)
  .regex(/^\P{Cc}*$/u, 'must be one line of text');
export const act = z.strictObject({ reason, dryRun: z.boolean().optional() });
export const withId = z.object({
  id: z.string().regex(/^[0-9a-f]{1,64}$/, 'must be hexadecimal digits'),
});
