import { z } from 'zod';
import { aeTitle, httpUrl, secretName, uid } from '../fields.ts';

/** In the order of their codes, 1 to 18 (PS3.16 CID 7007). */
export const signaturePurpose = z.enum([
  'Author',
  'Coauthor',
  'Coparticipant',
  'Transcriptionist',
  'Verification',
  'Validation',
  'Consent',
  'SignatureWitness',
  'EventWitness',
  'IdentityWitness',
  'ConsentWitness',
  'Interpreter',
  'Review',
  'Source',
  'Addendum',
  'Modification',
  'Administrative',
  'Timestamp',
]);

const rule = z.strictObject({
  callingAeTitles: z
    .array(aeTitle)
    .max(256)
    .default([])
    .describe('The devices that the rule is for. Empty: all.'),
  sopClasses: z
    .array(uid)
    .max(256)
    .default([])
    .describe('The SOP Class UIDs that the rule is for. Empty: all.'),
  action: z.enum(['Sign', 'Skip']).default('Sign').describe('Whether such an image is signed.'),
  purpose: signaturePurpose.optional().describe("The signature's purpose. Default: the site's."),
});

const timestampAuthority = z.strictObject({
  url: httpUrl.describe('Where RFC 3161 queries are posted.'),
  policy: uid.optional().describe('The OID of the policy to ask for.'),
  caSecretName: secretName(
    ['signer'],
    'A Secret whose `ca.crt` verifies an https:// URL. Default: the public authorities.',
  ).optional(),
  timeoutSeconds: z.int().min(1).max(60).default(10).describe('How long to wait for one answer.'),
});

export const signing = z
  .strictObject({
    enabled: z.boolean().default(true).describe('Sign stored images.'),
    secretName: secretName(
      ['signer'],
      'A Secret with an RSA key (tls.key), its certificate (tls.crt) and authorities (ca.crt). ' +
        'Changing it rotates the key. Default: a key and an authority are made for the site.',
    ).optional(),
    rotateAfterDays: z
      .int()
      .min(1)
      .max(3650)
      .default(365)
      .describe('When `gantry up` replaces a key that it made. A key in a Secret is left alone.'),
    purpose: signaturePurpose.default('Source').describe("The purpose in the site's signatures."),
    rules: z
      .array(rule)
      .max(128)
      .default([])
      .describe('The first rule that matches an image decides. With no match it is signed.'),
    timestampAuthority: timestampAuthority
      .optional()
      .describe('Gives each signature a certified timestamp, so that it outlives its certificate.'),
    trustSecretName: secretName(
      ['storescp'],
      'A Secret with the authorities (ca.crt) that incoming signatures are verified against, ' +
        'and optionally their revocation lists (ca.crl).',
    ).optional(),
  })
  .prefault({})
  .describe('Digital signatures.');
