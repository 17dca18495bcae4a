import {
  defaultPorts,
  environment,
  type Placement,
  type PortName,
  type ServiceName,
  serviceNames,
  startupVersion,
} from '@gantry/site';
import type { V1Container, V1DeploymentSpec, V1PodSpec, V1Probe } from '@kubernetes/client-node';
import type { Manifest } from '../kubernetes/objects.ts';
import { digestOf } from './digest.ts';
import { type Mount, mountsOf, secretsDirectory } from './mounts.ts';
import { portLabel, servesHttp } from './services.ts';
import {
  type Installation,
  nameIn,
  ownedMetadata,
  type Site,
  serviceHost,
  siteLabels,
} from './site.ts';
import { selectorOf, type Workload } from './workloads.ts';

/** Left to a pod, after its drain, to close its connections and flush its spans. */
const EXIT_SECONDS = 15;

export const CREDENTIALS = 'gantry.health/credentials';

const defaultRequests: Record<ServiceName, { cpu: string; memory: string }> = {
  'hl7-gateway': { cpu: '100m', memory: '192Mi' },
  'mwl-scp': { cpu: '100m', memory: '192Mi' },
  storescp: { cpu: '500m', memory: '512Mi' },
  'fhir-api': { cpu: '200m', memory: '384Mi' },
  audit: { cpu: '50m', memory: '192Mi' },
  signer: { cpu: '50m', memory: '192Mi' },
};

/** Tells the pods that were started with today's addresses and credentials from those before them. */
export const startLabel = (site: Site, credentials: string) => ({
  'gantry.health/started-with': digestOf([startupVersion(site.spec), credentials]),
});

export function deployment(
  site: Site,
  workload: Workload,
  installation: Installation,
  credentials: string,
): Manifest<'Deployment'> {
  const { pods } = site.spec;
  const selector = selectorOf(site, workload);
  const component = { 'app.kubernetes.io/component': workload.service };
  // What a service reads only when it starts rolls its pods. All else reloads.
  const readAtStart = {
    'gantry.health/start-settings': startupVersion(site.spec),
    [CREDENTIALS]: credentials,
  };
  const spec: V1DeploymentSpec = {
    replicas: workload.maxReplicas === undefined ? workload.minReplicas : undefined,
    revisionHistoryLimit: 3,
    strategy: { type: 'RollingUpdate', rollingUpdate: { maxUnavailable: 0, maxSurge: '25%' } },
    selector: { matchLabels: selector },
    template: {
      metadata: {
        labels: {
          ...pods.labels,
          ...siteLabels(site),
          ...component,
          ...selector,
          ...startLabel(site, credentials),
        },
        annotations: { ...pods.annotations, ...readAtStart },
      },
      spec: podSpec(site, workload, installation),
    },
  };
  const metadata = ownedMetadata(site, nameIn(site, workload.name));
  const labels = { ...metadata.labels, ...component, ...selector };
  return { kind: 'Deployment', metadata: { ...metadata, labels }, spec };
}

function podSpec(site: Site, workload: Workload, installation: Installation): V1PodSpec {
  const { pods } = site.spec;
  const mounts = mountsOf(site, workload.service);
  const id = pods.userId || undefined;
  return {
    serviceAccountName: pods.serviceAccountName,
    automountServiceAccountToken: false,
    enableServiceLinks: false,
    terminationGracePeriodSeconds: pods.drainDelaySeconds + pods.drainTimeoutSeconds + EXIT_SECONDS,
    imagePullSecrets: pods.imagePullSecrets.map((name) => ({ name })),
    securityContext: {
      runAsNonRoot: true,
      runAsUser: id,
      runAsGroup: id,
      fsGroup: id,
      // Without this, each pod's start would walk over every image on the volume.
      fsGroupChangePolicy: 'OnRootMismatch',
      seccompProfile: { type: 'RuntimeDefault' },
    },
    ...scheduling(workload.settings.placement ?? pods.placement, selectorOf(site, workload)),
    containers: [container(site, workload, installation, mounts)],
    volumes: mounts.map(({ volume }) => volume),
  };
}

function scheduling(placement: Placement, matchLabels: Record<string, string>) {
  const spreadOver = (topologyKey: string, required: boolean) => ({
    topologyKey,
    maxSkew: 1,
    whenUnsatisfiable: required ? 'DoNotSchedule' : 'ScheduleAnyway',
    labelSelector: { matchLabels },
    matchLabelKeys: ['pod-template-hash'],
    nodeTaintsPolicy: 'Honor',
  });
  return {
    nodeSelector: placement.nodeSelector,
    tolerations: placement.tolerations,
    priorityClassName: placement.priorityClassName,
    topologySpreadConstraints: [
      spreadOver('kubernetes.io/hostname', placement.spread === 'Required'),
      spreadOver('topology.kubernetes.io/zone', false),
    ],
  };
}

function probe(path: string, periodSeconds: number, failureThreshold: number): V1Probe {
  return { httpGet: { path, port: 'health' }, periodSeconds, failureThreshold, timeoutSeconds: 5 };
}

function container(
  site: Site,
  workload: Workload,
  { image, imagePullPolicy }: Installation,
  mounts: Mount[],
): V1Container {
  const { service, listener, settings } = workload;
  const http: PortName[] = servesHttp(workload) ? ['http'] : [];
  const ports: (PortName | undefined)[] = [
    listener?.plain,
    listener?.tls,
    ...http,
    'grpc',
    'health',
  ];
  const { requests, limits } = settings.resources ?? {};
  return {
    name: service,
    image,
    imagePullPolicy,
    args: ['serve', service],
    env: [...variables(site), ...mounts.flatMap(({ variable }) => variable ?? [])],
    ports: ports
      .filter((name) => name !== undefined)
      .map((name) => ({
        name: portLabel(name),
        containerPort: defaultPorts[name],
        protocol: 'TCP',
      })),
    // A limit with no request is also the request, as in Kubernetes: a default might exceed it.
    resources: {
      requests: asText({ ...defaultRequests[service], ...limits, ...requests }),
      limits: asText({ ...limits }),
    },
    startupProbe: probe('/healthz', 2, 150),
    livenessProbe: probe('/healthz', 10, 6),
    readinessProbe: probe('/readyz', 3, 3),
    securityContext: {
      allowPrivilegeEscalation: false,
      readOnlyRootFilesystem: true,
      capabilities: { drop: ['ALL'] },
    },
    terminationMessagePolicy: 'FallbackToLogsOnError',
    volumeMounts: mounts.map(({ mount }) => mount),
  };
}

function asText(amounts: Record<string, string | number>): Record<string, string> {
  return Object.fromEntries(Object.entries(amounts).map(([key, value]) => [key, String(value)]));
}

function variables(site: Site) {
  const { env, drainDelaySeconds, drainTimeoutSeconds } = site.spec.pods;
  return [
    ...env.map(({ secret, ...plain }) =>
      secret ? { ...plain, valueFrom: { secretKeyRef: secret } } : plain,
    ),
    { name: environment.drainDelaySeconds, value: String(drainDelaySeconds) },
    { name: environment.drainTimeoutSeconds, value: String(drainTimeoutSeconds) },
    ...serviceNames.map((service) => ({
      name: environment.address(service),
      value: `${serviceHost(site, service)}:${defaultPorts.grpc}`,
    })),
    secretsDirectory,
  ];
}
