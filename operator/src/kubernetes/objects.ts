import { API_VERSION } from '@gantry/site';
import { z } from 'zod';

export const kinds = {
  HospitalSite: { apiVersion: API_VERSION, plural: 'hospitalsites' },
  ModalityAE: { apiVersion: API_VERSION, plural: 'modalityaes' },
  ConfigMap: { apiVersion: 'v1', plural: 'configmaps' },
  Secret: { apiVersion: 'v1', plural: 'secrets' },
  Service: { apiVersion: 'v1', plural: 'services' },
  PersistentVolumeClaim: { apiVersion: 'v1', plural: 'persistentvolumeclaims' },
  Event: { apiVersion: 'v1', plural: 'events' },
  Deployment: { apiVersion: 'apps/v1', plural: 'deployments' },
  HorizontalPodAutoscaler: { apiVersion: 'autoscaling/v2', plural: 'horizontalpodautoscalers' },
  PodDisruptionBudget: { apiVersion: 'policy/v1', plural: 'poddisruptionbudgets' },
  NetworkPolicy: { apiVersion: 'networking.k8s.io/v1', plural: 'networkpolicies' },
  Ingress: { apiVersion: 'networking.k8s.io/v1', plural: 'ingresses' },
  Lease: { apiVersion: 'coordination.k8s.io/v1', plural: 'leases' },
} as const;

export type Kind = keyof typeof kinds;

/** The kinds that a site owns: watched, repaired and pruned. Secrets are never listed. */
export const ownedKinds = [
  'ConfigMap',
  'Service',
  'NetworkPolicy',
  'Deployment',
  'HorizontalPodAutoscaler',
  'PodDisruptionBudget',
  'Ingress',
] as const satisfies readonly Kind[];

export type OwnedKind = (typeof ownedKinds)[number];

const strings = z.record(z.string(), z.string()).default({});

export const kubeObject = z.looseObject({
  metadata: z.looseObject({
    name: z.string(),
    namespace: z.string(),
    uid: z.string(),
    resourceVersion: z.string(),
    generation: z.number().default(0),
    creationTimestamp: z.string(),
    deletionTimestamp: z.string().optional(),
    labels: strings,
    annotations: strings,
    ownerReferences: z.array(z.looseObject({ uid: z.string() })).default([]),
    managedFields: z
      .array(
        z.looseObject({
          manager: z.string().default(''),
          fieldsV1: z.record(z.string(), z.unknown()).default({}),
        }),
      )
      .default([]),
  }),
});

/** An object as the API server returned it. */
export type KubeObject = z.infer<typeof kubeObject>;

export interface ObjectName {
  namespace: string;
  name: string;
}

/** An object as the operator sends it; `apiVersion` follows from the kind. */
export interface Manifest<K extends Kind = Kind> {
  kind: K;
  metadata: ObjectName & {
    labels?: Record<string, string>;
    annotations?: Record<string, string>;
    ownerReferences?: object[];
    resourceVersion?: string;
    managedFields?: object[];
  };
  [field: string]: unknown;
}

export const keyOf = ({ namespace, name }: ObjectName) => `${namespace}/${name}`;

/** With no namespace, the collection of the whole cluster. */
export function collectionPath(kind: Kind, namespace?: string): string {
  const { apiVersion, plural } = kinds[kind];
  const root = apiVersion === 'v1' ? '/api/v1' : `/apis/${apiVersion}`;
  return namespace ? `${root}/namespaces/${namespace}/${plural}` : `${root}/${plural}`;
}

export function objectPath(kind: Kind, { namespace, name }: ObjectName): string {
  return `${collectionPath(kind, namespace)}/${encodeURIComponent(name)}`;
}

/** The value at a path of an object, if it is there. */
export function fieldAt(object: unknown, ...path: string[]): unknown {
  return path.reduce<unknown>((value, key) => Reflect.get(Object(value), key), object);
}
