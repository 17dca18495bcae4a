import { z } from 'zod';
import { objectName, poolName, stringMap } from '../fields.ts';
import { defaultPorts, type ServiceName } from '../services.ts';
import { endpoint, exposure, networkPolicy } from './exposure.ts';
import { absolutePath, variable, volume } from './pod-extras.ts';
import {
  placement,
  REPLICAS_IN_ORDER,
  replicasInOrder,
  workload,
  workloadFields,
} from './workload.ts';

const pods = z
  .strictObject({
    replicas: z.int().min(1).max(1000).default(2).describe('Replicas of each service.'),
    placement: placement.prefault({}),
    labels: stringMap.describe('Further labels of the pods.'),
    annotations: stringMap.describe('Further annotations of the pods.'),
    serviceAccountName: objectName
      .optional()
      .describe("The ServiceAccount that the pods run as. Default: the namespace's `default`."),
    env: z
      .array(variable)
      .max(32)
      .default([])
      .describe("Further variables, such as OpenTelemetry's."),
    volumes: z.array(volume).max(16).default([]).describe('Further volumes, mounted read-only.'),
    imagePullSecrets: z
      .array(objectName)
      .max(8)
      .default([])
      .describe("Secrets in the site's namespace with which the image is pulled."),
    userId: z
      .int()
      .min(0)
      .max(2 ** 31 - 1)
      .default(65532)
      .describe('The user and group of the pods. 0: the platform assigns them, as OpenShift does.'),
    drainDelaySeconds: z
      .int()
      .min(0)
      .max(600)
      .default(10)
      .describe('How long a stopping pod keeps accepting, while load balancers take it out.'),
    drainTimeoutSeconds: z
      .int()
      .min(1)
      .max(7200)
      .default(300)
      .describe('How long a stopping pod then waits for the transfers in flight.'),
  })
  .prefault({})
  .describe("Settings of all the site's pods.");

const service = (name: ServiceName) => workload.prefault({}).describe(`The ${name} Deployment.`);

const services = z
  .strictObject({
    'hl7-gateway': service('hl7-gateway'),
    'mwl-scp': service('mwl-scp'),
    storescp: service('storescp'),
    'fhir-api': service('fhir-api'),
    audit: service('audit'),
    signer: service('signer'),
  })
  .prefault({})
  .describe('Replicas, resources and placement of each service.');

const pool = z
  .strictObject({
    name: poolName.describe('The `pool` that ModalityAEs name.'),
    ...workloadFields,
    endpoint: endpoint(defaultPorts.storage, defaultPorts.storageTls)
      .optional()
      .describe("The pool's Service. Default: the ports of `spec.exposure.storage`."),
  })
  .refine(replicasInOrder, REPLICAS_IN_ORDER);

const scaling = z
  .strictObject({
    associationsPerReplica: z
      .int()
      .min(1)
      .max(1000)
      .default(16)
      .describe('The associations that one storescp replica is sized for.'),
    cpuPercent: z
      .int()
      .min(10)
      .max(1000)
      .default(70)
      .describe('The use of the CPU request at which an HPA adds replicas.'),
    onAssociations: z
      .enum(['Auto', 'Always', 'Never'])
      .default('Auto')
      .describe('Also scale storescp on open associations. `Auto`: if an adapter serves them.'),
  })
  .prefault({})
  .describe('How load becomes replicas.');

const grpc = z
  .strictObject({
    secretName: objectName
      .optional()
      .describe(
        'A Secret with `tls.crt`, `tls.key` and `ca.crt`, good for server and client use, that ' +
          'names SITE-SERVICE.NAMESPACE.svc for each service. Default: the operator issues one.',
      ),
    certificateDays: z
      .int()
      .min(1)
      .max(825)
      .default(90)
      .describe('The lifetime of an issued certificate. It is renewed after two thirds.'),
  })
  .prefault({})
  .describe('Mutual TLS between the services.');

const referencedVolume = z.strictObject({
  claimName: objectName.describe('A PersistentVolumeClaim that every storescp pod can mount.'),
  mountPath: absolutePath.describe(
    'Where it appears: the path that devices name, in `storage.referencedDirectories`.',
  ),
});

/** What only the operator reads; `gantry up` passes over it. */
export const clusterFields = {
  exposure,
  networkPolicy,
  pods,
  services,
  pools: z
    .array(pool)
    .max(32)
    .refine(
      (pools) => new Set(pools.map(({ name }) => name)).size === pools.length,
      'each pool needs a name of its own',
    )
    .default([])
    .describe('Settings of storescp pools. A pool that is listed here stays when it is empty.'),
  referencedVolumes: z
    .array(referencedVolume)
    .max(16)
    .default([])
    .describe('Volumes that storescp mounts read-only, to take files by their Retrieve URI.'),
  scaling,
  grpc,
};
