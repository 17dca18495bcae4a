import { z } from 'zod';
import { objectName, stringMap } from '../fields.ts';

/** The one union that a structural schema has: `x-kubernetes-int-or-string`. */
export const quantity = z.union([
  z.int().min(0),
  z
    .string()
    .max(32)
    .regex(/^[0-9]+(\.[0-9]+)?(m|[kMGT]|[KMGT]i)?$/, 'must be a quantity, such as 500m or 2Gi'),
]);

const amounts = (description: string) =>
  z
    .strictObject({
      cpu: quantity.optional().describe('Cores, such as `2` or `500m`.'),
      memory: quantity.optional().describe('Bytes, such as `512Mi`.'),
    })
    .optional()
    .describe(description);

const toleration = z.strictObject({
  key: z.string().max(317).optional().describe("The taint's key. Default: every key."),
  operator: z.enum(['Equal', 'Exists']).default('Equal').describe('`Exists` ignores the value.'),
  value: z.string().max(63).optional().describe("The taint's value."),
  effect: z
    .enum(['NoSchedule', 'PreferNoSchedule', 'NoExecute'])
    .optional()
    .describe("The taint's effect. Default: every effect."),
  tolerationSeconds: z.int().min(0).optional().describe('How long `NoExecute` is tolerated.'),
});

export const placement = z
  .strictObject({
    nodeSelector: stringMap.describe('Labels that a node must have.'),
    tolerations: z.array(toleration).max(16).default([]).describe('Taints that are tolerated.'),
    priorityClassName: objectName.optional().describe('The PriorityClass of the pods.'),
    spread: z
      .enum(['Preferred', 'Required'])
      .default('Preferred')
      .describe('Whether replicas should or must spread evenly over nodes. Zones are preferred.'),
  })
  .describe('Where the pods run.');

export const workloadFields = {
  replicas: z
    .int()
    .min(1)
    .max(1000)
    .optional()
    .describe('The number of replicas, or with an HPA the least. Default: `spec.pods.replicas`.'),
  maxReplicas: z
    .int()
    .min(1)
    .max(1000)
    .optional()
    .describe(
      'An HPA scales up to this. storescp always has one, by default to 4 times its least.',
    ),
  resources: z
    .strictObject({
      requests: amounts('What a pod reserves. Default: sized for the service.'),
      limits: amounts('What a pod may use. Default: any.'),
    })
    .optional()
    .describe('CPU and memory of each pod.'),
  placement: placement.optional().describe('Replaces `spec.pods.placement` for these pods.'),
};

export function replicasInOrder({ replicas, maxReplicas }: Partial<Record<string, unknown>>) {
  return typeof replicas !== 'number' || typeof maxReplicas !== 'number' || replicas <= maxReplicas;
}

export const REPLICAS_IN_ORDER = 'maxReplicas must not be below replicas';

export const workload = z.strictObject(workloadFields).refine(replicasInOrder, REPLICAS_IN_ORDER);

export type WorkloadSettings = z.infer<typeof workload>;
export type Placement = z.infer<typeof placement>;
