import { z } from 'zod';
import { addressRange, objectName, secretName } from '../fields.ts';

const subscriptions = z
  .strictObject({
    allowedAddresses: z
      .array(addressRange)
      .max(256)
      .default([])
      .describe('The addresses and CIDR ranges that notifications may be sent to. Empty: none.'),
    caSecretName: secretName(
      ['fhir-api'],
      'A Secret whose `ca.crt` verifies endpoints, beside the public authorities.',
    ).optional(),
    maxAttempts: z
      .int()
      .min(1)
      .default(30)
      .describe('After so many failed deliveries in a row, a Subscription goes to `error`.'),
    maxRetrySeconds: z
      .int()
      .min(1)
      .max(86_400)
      .default(600)
      .describe('The pause between attempts doubles from one second up to this.'),
    retentionDays: z
      .int()
      .min(1)
      .max(3650)
      .default(7)
      .describe('How long events are kept, for `$events` and for a Subscription that resumes.'),
  })
  .prefault({})
  .describe('How rest-hook notifications are delivered.');

const approval = z.strictObject({
  subject: z.string().min(1).max(256).describe('The token subject that may export.'),
  reference: z
    .string()
    .min(1)
    .max(256)
    .describe('The decision that allows it, such as a minute number. It goes in the audit trail.'),
  expiresAt: z
    .string()
    .max(35)
    .regex(
      /^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}:[0-9]{2}(Z|[+-][0-9]{2}:[0-9]{2})$/,
      'must be a time such as 2030-01-31T00:00:00Z',
    )
    .optional()
    .describe('When the approval ends. Default: never.'),
});

const bulkExport = z
  .strictObject({
    approvals: z
      .array(approval)
      .max(256)
      .default([])
      .describe('The governance register: who may export the whole system.'),
    retentionSeconds: z
      .int()
      .min(1)
      .max(31_536_000)
      .default(86_400)
      .describe('How long the files of a finished export are kept.'),
    resourcesPerFile: z
      .int()
      .min(1)
      .max(100_000)
      .default(10_000)
      .describe('The most resources in one NDJSON file. A restart repeats at most one file.'),
  })
  .prefault({})
  .describe('Bulk data export.');

const programme = z.strictObject({
  id: objectName.describe('Names the programme in its URL.'),
  name: z.string().min(1).max(256).describe('What people call it.'),
  description: z.string().max(2048).default('').describe('What it is for.'),
  status: z.enum(['Planned', 'Active', 'Ended']).default('Active').describe('Its present state.'),
});

export const fhir = z
  .strictObject({
    subscriptions,
    bulkExport,
    programmes: z
      .array(programme)
      .max(256)
      .default([])
      .describe('What `/v1/programmes` lists. Empty: the site itself, as one programme.'),
  })
  .prefault({})
  .describe('The FHIR API.');
