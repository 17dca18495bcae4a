import type { ServiceName } from '@gantry/site';
import { z } from 'zod';
import type { Store } from '../kubernetes/store.ts';
import { nameIn, type Site } from '../manifests/site.ts';
import type { Workload } from '../manifests/workloads.ts';

const count = z.number().default(0);

const deployment = z
  .object({
    metadata: z.object({ generation: count }).prefault({}),
    spec: z.object({ replicas: count }).prefault({}),
    status: z
      .object({
        observedGeneration: count,
        replicas: count,
        readyReplicas: count,
        updatedReplicas: count,
      })
      .prefault({}),
  })
  .prefault({});

export interface Rollout {
  name: string;
  service: ServiceName;
  replicas: number;
  readyReplicas: number;
  updatedReplicas: number;
  /** At least the minimum is ready, and no pod of an earlier template is left. */
  complete: boolean;
}

export function rolloutOf(site: Site, workload: Workload, deployments: Store): Rollout {
  const { name, service, minReplicas } = workload;
  const live = deployments.get({ namespace: site.namespace, name: nameIn(site, name) });
  const { metadata, spec, status } = deployment.parse(live);
  const { readyReplicas, updatedReplicas } = status;
  const complete =
    status.observedGeneration >= metadata.generation &&
    updatedReplicas === status.replicas &&
    readyReplicas >= minReplicas;
  const replicas = Math.max(spec.replicas, minReplicas);
  return { name, service, replicas, readyReplicas, updatedReplicas, complete };
}
