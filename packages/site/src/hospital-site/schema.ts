import { z } from 'zod';
import { API_VERSION, metadata } from '../fields.ts';
import { http, network, oidc, tls } from './access.ts';
import { audit } from './audit.ts';
import { assigningAuthorities } from './authorities.ts';
import { clusterFields } from './cluster.ts';
import { fhir } from './fhir.ts';
import { hl7 } from './hl7.ts';
import { blobStore, database, kafka, telemetry } from './infrastructure.ts';
import { retention } from './retention.ts';
import { retrievalFields } from './retrieval.ts';
import { sharingFields } from './sharing.ts';
import { signing } from './signing.ts';
import { storage } from './storage.ts';
import { worklist } from './worklist.ts';

function isTimeZone(timeZone: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat('en', { timeZone }));
  } catch {
    return false;
  }
}

export const hospitalSiteSpec = z
  .strictObject({
    timeZone: z
      .string()
      .max(64)
      .refine(isTimeZone, 'must be an IANA time zone, such as Europe/Berlin')
      .default('UTC')
      .describe('The IANA zone of every time that comes without an offset.'),
    issuerOfPatientId: z
      .string()
      .max(64)
      .default('')
      .describe('The issuer of a patient ID that comes without one.'),
    assigningAuthorities,
    unknownCallers: z
      .enum(['Reject', 'Accept'])
      .default('Reject')
      .describe('What happens to a calling AE title that no ModalityAE declares.'),
    hl7,
    worklist,
    storage,
    retention,
    ...retrievalFields,
    ...sharingFields,
    signing,
    fhir,
    audit,
    http,
    network,
    tls: tls.optional(),
    oidc: oidc.optional(),
    database: database.optional(),
    kafka: kafka.optional(),
    blobStore: blobStore.optional(),
    telemetry,
    ...clusterFields,
  })
  .superRefine(({ forwarding, deidentification }, issues) => {
    for (const [index, { deidentify }] of forwarding.entries()) {
      if (!deidentify || deidentification.some(({ name }) => name === deidentify)) continue;
      const message = `spec.deidentification has no project named ${deidentify}`;
      issues.addIssue({ code: 'custom', path: ['forwarding', index, 'deidentify'], message });
    }
  });

export const hospitalSite = z.strictObject({
  apiVersion: z.literal(API_VERSION),
  kind: z.literal('HospitalSite'),
  metadata,
  spec: hospitalSiteSpec.prefault({}),
  status: z.unknown().optional(),
});

export type HospitalSiteSpec = z.infer<typeof hospitalSiteSpec>;
export type HospitalSite = z.infer<typeof hospitalSite>;
