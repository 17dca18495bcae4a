import { z } from 'zod';

const time = (description: string) => z.string().meta({ format: 'date-time', description });
const count = (description: string) => z.int().describe(description);
const text = (description: string) => z.string().describe(description);

const condition = z.object({
  type: text('What the condition is about.'),
  status: z.enum(['True', 'False', 'Unknown']).describe('Whether it holds.'),
  reason: text('Why, in one word.'),
  message: text('Why, and what to do.'),
  observedGeneration: count('The generation that it was judged on.'),
  lastTransitionTime: time('When `status` last changed.'),
});

const common = (conditions: string) => ({
  observedGeneration: count('The generation that the operator last saw.'),
  conditions: z.array(condition).meta({
    description: conditions,
    'x-kubernetes-list-type': 'map',
    'x-kubernetes-list-map-keys': ['type'],
  }),
});

const endpoints = z
  .object({
    hl7: text('MLLP, as host:port.'),
    worklist: text('Worklist and MPPS, as AE@host:port.'),
    storage: text('The archive, as AE@host:port.'),
    fhir: text('The FHIR base URL.'),
    dicomweb: text('The DICOMweb base URL.'),
  })
  .partial();

const workload = z.object({
  name: text('The service, or storescp-POOL.'),
  replicas: count('Replicas that are wanted.'),
  readyReplicas: count('Replicas that are ready.'),
  updatedReplicas: count('Replicas on the newest pod template.'),
});

const unknownCaller = z.object({
  aeTitle: text('The calling AE title.'),
  address: text('Where it called from.'),
});

export const hospitalSiteStatus = z
  .object({
    ...common(
      'Accepted, Reconciled, Available, Configured, DatabaseUsable, KafkaUsable, BlobStoreUsable, IssuerUsable and Ready.',
    ),
    endpoints: endpoints.describe('Where to reach the site. Absent while an address is pending.'),
    services: z.array(workload).describe('Each Deployment.'),
    readyReplicas: count('Ready pods of all services.'),
    replicas: count('Wanted pods of all services.'),
    devices: count('ModalityAEs in the configuration.'),
    configurationVersion: text('The version of the rendered configuration.'),
    unknownCallers: z
      .array(unknownCaller)
      .describe('The ten undeclared AE titles that called most recently.'),
  })
  .partial()
  .describe('What the operator sees.');

export const modalityAeStatus = z
  .object({
    ...common('Accepted, and Ready: the running pods have this configuration.'),
    connection: z
      .enum(['Connected', 'Idle', 'Refused', 'NeverSeen', 'Unknown'])
      .describe('`Refused`: its last attempt was. `Unknown`: the services do not answer.'),
    activeAssociations: count('Associations open now, over all replicas.'),
    lastSeen: time('Its last accepted association, to within a minute.'),
    lastAddress: text('Where it last called from.'),
    lastRefusal: z
      .object({
        time: time('When, to within a minute.'),
        reason: text('Why, as a fixed word.'),
        message: text('Why, and what to do.'),
      })
      .describe('The last association that was refused.'),
    storageEndpoint: text(
      "Where the device should send images: its pool's Service, if it has one.",
    ),
  })
  .partial()
  .describe('What the operator and the services see.');

export type Condition = z.infer<typeof condition>;
export type HospitalSiteStatus = z.infer<typeof hospitalSiteStatus>;
export type ModalityAeStatus = z.infer<typeof modalityAeStatus>;
