import type { Manifest, OwnedKind } from '../kubernetes/objects.ts';
import { configMap, type Devices } from './configuration.ts';
import { deployment, startLabel } from './deployment.ts';
import { networkPolicy } from './network-policy.ts';
import { autoscalers, disruptionBudget } from './scaling.ts';
import { exposedService, ingresses, internalService, statusService } from './services.ts';
import type { Installation, Site } from './site.ts';
import { workloadsOf } from './workloads.ts';

export interface Surroundings {
  installation: Installation;
  scaleOnAssociations: boolean;
  /** The version of the database's and Kafka's Secrets. */
  credentials: string;
}

/** Every object of a site but its Secrets. What a pod needs comes before its Deployment. */
export function desiredObjects(
  site: Site,
  devices: Devices,
  { installation, scaleOnAssociations, credentials }: Surroundings,
): Manifest<OwnedKind>[] {
  const objects = workloadsOf(site, [...devices.values()]).flatMap((workload) => [
    ...(workload.pool ? [] : [internalService(site, workload)]),
    ...(workload.name === 'storescp'
      ? [statusService(site, workload, startLabel(site, credentials))]
      : []),
    ...(workload.listener ? [exposedService(site, workload, workload.listener)] : []),
    ...(site.spec.networkPolicy.enabled ? [networkPolicy(site, workload, installation)] : []),
    deployment(site, workload, installation, credentials),
    ...autoscalers(site, workload, scaleOnAssociations),
    disruptionBudget(site, workload),
  ]);
  return [configMap(site, devices), ...objects, ...ingresses(site)];
}
