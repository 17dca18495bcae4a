import type {
  V1PodDisruptionBudgetSpec,
  V2HorizontalPodAutoscalerSpec,
  V2MetricSpec,
} from '@kubernetes/client-node';
import type { Manifest } from '../kubernetes/objects.ts';
import { nameIn, ownedMetadata, type Site } from './site.ts';
import { selectorOf, type Workload } from './workloads.ts';

export const ASSOCIATIONS_METRIC = 'gantry_associations_active';

export function autoscalers(
  site: Site,
  workload: Workload,
  onAssociations: boolean,
): Manifest<'HorizontalPodAutoscaler'>[] {
  const { minReplicas, maxReplicas } = workload;
  if (maxReplicas === undefined) return [];
  const { cpuPercent, associationsPerReplica } = site.spec.scaling;
  const name = nameIn(site, workload.name);
  const cpu = { name: 'cpu', target: { type: 'Utilization', averageUtilization: cpuPercent } };
  const metrics: V2MetricSpec[] = [{ type: 'Resource', resource: cpu }];
  if (onAssociations && workload.service === 'storescp') {
    const target = { type: 'AverageValue', averageValue: String(associationsPerReplica) };
    metrics.push({ type: 'Pods', pods: { metric: { name: ASSOCIATIONS_METRIC }, target } });
  }
  const spec: V2HorizontalPodAutoscalerSpec = {
    scaleTargetRef: { apiVersion: 'apps/v1', kind: 'Deployment', name },
    minReplicas,
    maxReplicas,
    metrics,
    // Open associations do not move, and exams come in waves: shed one pod at a time, late.
    behavior: {
      scaleDown: {
        stabilizationWindowSeconds: 600,
        policies: [{ type: 'Pods', value: 1, periodSeconds: 120 }],
      },
    },
  };
  return [{ kind: 'HorizontalPodAutoscaler', metadata: ownedMetadata(site, name), spec }];
}

export function disruptionBudget(site: Site, workload: Workload): Manifest<'PodDisruptionBudget'> {
  const spec: V1PodDisruptionBudgetSpec = {
    selector: { matchLabels: selectorOf(site, workload) },
    maxUnavailable: 1,
    unhealthyPodEvictionPolicy: 'AlwaysAllow',
  };
  const metadata = ownedMetadata(site, nameIn(site, workload.name));
  return { kind: 'PodDisruptionBudget', metadata, spec };
}
