import { Authorities } from '@gantry/identity';
import { z } from 'zod';

const name = z
  .string()
  .min(1)
  .max(64)
  .regex(/^[^\\]*$/, 'must not hold a backslash');

const authority = z.strictObject({
  name: name.describe('Its HL7 namespace and its Issuer of Patient ID.'),
  otherNames: z
    .array(name)
    .max(16)
    .default([])
    .describe('Other spellings that systems use for it.'),
  oid: z
    .string()
    .max(64)
    .regex(/^[0-2](\.(0|[1-9][0-9]*)){2,}$/, 'must be an OID, such as 2.999.1')
    .optional()
    .describe('Its universal ID in HL7 and DICOM; in FHIR, the system `urn:oid:` with it.'),
  system: z
    .string()
    .max(256)
    .regex(/^(https?:\/\/|urn:)[!-~]+$/, 'must be a URL or a URN')
    .optional()
    .describe('The `system` of its identifiers in FHIR.'),
});

function sharesNoName(authorities: z.infer<typeof authority>[]): boolean {
  const names = authorities.flatMap(({ name, otherNames, oid, system }) => [
    ...new Set([name, ...otherNames, oid, system?.replace(/^urn:oid:/, '')].filter(Boolean)),
  ]);
  return new Set(names).size === names.length;
}

export const assigningAuthorities = z
  .array(authority)
  .max(64)
  .refine(sharesNoName, 'a name, an OID or a system can be that of one authority only')
  .default([])
  .describe('The issuers of patient IDs that go by more than one name.');

export const authoritiesOf = (spec: { assigningAuthorities: z.infer<typeof authority>[] }) =>
  new Authorities(spec.assigningAuthorities);
