import {
  type Endpoint,
  type ModalityAeSpec,
  type PortName,
  type ServiceName,
  serviceNames,
  type WorkloadSettings,
} from '@gantry/site';
import { labels, type Site } from './site.ts';

const STORESCP_HEADROOM = 4;

/** The hospital-facing listener of a service. */
const listeners = {
  'hl7-gateway': { part: 'hl7', plain: 'hl7', tls: 'hl7Tls' },
  'mwl-scp': { part: 'worklist', plain: 'worklist', tls: 'worklistTls' },
  storescp: { part: 'storage', plain: 'storage', tls: 'storageTls' },
} as const;

export interface Listener {
  /** Its Service is SITE-PART. */
  part: string;
  plain: PortName;
  /** Absent when the site has no TLS. */
  tls?: PortName;
  endpoint: Endpoint;
}

/** One Deployment: a service, or a pool of storescp. */
export interface Workload {
  name: string;
  service: ServiceName;
  pool?: string;
  settings: WorkloadSettings;
  minReplicas: number;
  /** Set when an HPA decides the replicas. */
  maxReplicas?: number;
  listener?: Listener;
}

export const selectorOf = (site: Site, workload: Workload) => ({
  [labels.site]: site.name,
  [labels.workload]: workload.name,
});

export function workloadsOf(site: Site, devices: readonly ModalityAeSpec[]): Workload[] {
  const { pools, services } = site.spec;
  const named = [...pools.map(({ name }) => name), ...devices.flatMap(({ pool }) => pool ?? [])];
  return [
    ...serviceNames.map((service) =>
      service === 'storescp' ? storescp(site, devices) : plain(site, service, services[service]),
    ),
    ...[...new Set(named)].sort().map((pool) => storescp(site, devices, pool)),
  ];
}

function plain(site: Site, service: ServiceName, settings: WorkloadSettings): Workload {
  const { maxReplicas } = settings;
  const wanted = settings.replicas ?? site.spec.pods.replicas;
  const minReplicas = Math.min(wanted, maxReplicas ?? wanted);
  const listener = listenerOf(site, service);
  return { name: service, service, settings, minReplicas, maxReplicas, listener };
}

function listenerOf({ spec }: Site, service: ServiceName): Listener | undefined {
  if (service !== 'hl7-gateway' && service !== 'mwl-scp' && service !== 'storescp') return;
  const { part, plain, tls } = listeners[service];
  return { part, plain, tls: spec.tls && tls, endpoint: spec.exposure[part] };
}

function storescp(site: Site, devices: readonly ModalityAeSpec[], pool?: string): Workload {
  const { pools, services, scaling } = site.spec;
  const own = pools.find(({ name }) => name === pool);
  const { resources, placement } = services.storescp;
  const settings = pool ? { resources, placement, ...own } : services.storescp;
  const workload = plain(site, 'storescp', settings);

  const associations = devices
    .filter((device) => device.pool === pool && usesArchive(device))
    .reduce((sum, device) => sum + device.load.associations, 0);
  const needed = Math.ceil(associations / scaling.associationsPerReplica);
  const least = Math.max(workload.minReplicas, needed);
  const maxReplicas = settings.maxReplicas ?? least * STORESCP_HEADROOM;
  const scaled = { ...workload, minReplicas: Math.min(least, maxReplicas), maxReplicas };
  if (!pool || !workload.listener) return scaled;

  // A pool shares the archive's ports, but neither its address nor its node ports.
  const { port, tlsPort } = workload.listener.endpoint;
  const endpoint = own?.endpoint ?? { port, tlsPort, annotations: {} };
  const listener = { ...workload.listener, part: `storage-${pool}`, endpoint };
  return { ...scaled, name: `storescp-${pool}`, pool, listener };
}

function usesArchive({ allow }: ModalityAeSpec): boolean {
  return allow.some((permission) => permission !== 'Worklist' && permission !== 'MPPS');
}
