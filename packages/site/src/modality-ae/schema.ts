import { z } from 'zod';
import {
  API_VERSION,
  addressRange,
  aeTitle,
  metadata,
  networkAddress,
  objectName,
  poolName,
  tlsRequirement,
} from '../fields.ts';
import { signingFields } from './signing.ts';
import { storageFields } from './storage.ts';
import { worklistFields } from './worklist.ts';

export const permission = z.enum(['Worklist', 'MPPS', 'Store', 'Commit', 'Query', 'Retrieve']);
export type Permission = z.infer<typeof permission>;

export const modalityAeSpec = z.strictObject({
  site: objectName.describe('The HospitalSite that this device belongs to.'),
  aeTitle: aeTitle.describe("The device's calling AE title; unique in its site."),
  modalities: z
    .array(
      z
        .string()
        .max(16)
        .regex(/^[A-Z0-9_ ]+$/, 'must be a DICOM modality code, such as CT'),
    )
    .max(32)
    .default([])
    .describe('What the device performs. Orders that name no station are offered by these.'),
  allow: z
    .array(permission)
    .max(6)
    .default(['Worklist', 'MPPS', 'Store', 'Commit'])
    .describe('The services that the device may use.'),
  address: networkAddress
    .extend({ tls: z.boolean().default(false).describe('Connect with TLS.') })
    .optional()
    .describe('Where the device listens, for C-MOVE, forwarding and commitment reports.'),
  sourceAddresses: z
    .array(addressRange)
    .max(64)
    .default([])
    .describe('The addresses and ranges that the device may call from. Empty: any.'),
  tls: tlsRequirement
    .default('Optional')
    .describe('Whether the device must call with TLS, or with TLS and a trusted certificate.'),
  maxAssociations: z
    .int()
    .min(1)
    .optional()
    .describe('Associations that one replica holds for the device; more are refused as transient.'),
  load: z
    .strictObject({
      associations: z.int().min(0).max(1000).default(1).describe('Associations open at its peak.'),
    })
    .prefault({})
    .describe("The device's expected load, which sets storescp's minimum replicas."),
  pool: poolName
    .optional()
    .describe('Gives the devices of this pool their own storescp Deployment, Service and HPA.'),
  ...worklistFields,
  ...storageFields,
  ...signingFields,
});

export const modalityAe = z.strictObject({
  apiVersion: z.literal(API_VERSION),
  kind: z.literal('ModalityAE'),
  metadata,
  spec: modalityAeSpec,
  status: z.unknown().optional(),
});

export type ModalityAeSpec = z.infer<typeof modalityAeSpec>;
export type ModalityAe = z.infer<typeof modalityAe>;
