import { isIPv6 } from 'node:net';
import { defaultPorts, httpRoutes, type PortName } from '@gantry/site';
import type { V1IngressSpec, V1ServicePort, V1ServiceSpec } from '@kubernetes/client-node';
import type { Manifest } from '../kubernetes/objects.ts';
import { nameIn, ownedMetadata, type Site } from './site.ts';
import { type Listener, selectorOf, type Workload } from './workloads.ts';

export const portLabel = (name: PortName) => name.replace('Tls', '-tls');

export const servesHttp = ({ service, pool }: Workload) =>
  !pool && httpRoutes.some((route) => route.service === service);

export function asCidr(range: string): string {
  if (range.includes('/')) return range;
  return `${range}/${isIPv6(range) ? 128 : 32}`;
}

function servicePort(name: PortName, port: number = defaultPorts[name]): V1ServicePort {
  return { name: portLabel(name), protocol: 'TCP', port, targetPort: portLabel(name) };
}

/** gRPC and HTTP, inside the cluster. */
export function internalService(site: Site, workload: Workload): Manifest<'Service'> {
  const appProtocol = site.spec.tls?.https ? 'https' : 'http';
  const http = servesHttp(workload) ? [{ ...servicePort('http'), appProtocol }] : [];
  const spec: V1ServiceSpec = {
    type: 'ClusterIP',
    selector: selectorOf(site, workload),
    ports: [servicePort('grpc'), ...http],
  };
  return { kind: 'Service', metadata: ownedMetadata(site, nameIn(site, workload.name)), spec };
}

/** Leads to storescp's pods with this label, whether or not they are ready, as one that waits can say what for. */
export function statusService(
  site: Site,
  workload: Workload,
  label: Record<string, string>,
): Manifest<'Service'> {
  const spec: V1ServiceSpec = {
    type: 'ClusterIP',
    selector: { ...selectorOf(site, workload), ...label },
    ports: [servicePort('grpc')],
    publishNotReadyAddresses: true,
  };
  return { kind: 'Service', metadata: ownedMetadata(site, nameIn(site, 'status')), spec };
}

/** MLLP or DICOM alone, so that a load balancer exposes nothing else. */
export function exposedService(
  site: Site,
  workload: Workload,
  { part, plain, tls, endpoint }: Listener,
): Manifest<'Service'> {
  const { exposure } = site.spec;
  const type = exposure.serviceType;
  const external = type !== 'ClusterIP';
  const ports = [
    { ...servicePort(plain, endpoint.port), ...(external && { nodePort: endpoint.nodePort }) },
  ];
  if (tls) {
    const nodePort = external ? endpoint.tlsNodePort : undefined;
    ports.push({ ...servicePort(tls, endpoint.tlsPort), nodePort });
  }
  const spec: V1ServiceSpec = { type, selector: selectorOf(site, workload), ports };
  if (external) spec.externalTrafficPolicy = exposure.externalTrafficPolicy;
  if (type === 'LoadBalancer') {
    spec.loadBalancerIP = endpoint.address;
    spec.loadBalancerClass = exposure.loadBalancerClass;
    if (exposure.sourceRanges.length > 0) {
      spec.loadBalancerSourceRanges = exposure.sourceRanges.map(asCidr);
    }
  } else {
    spec.clusterIP = endpoint.address;
  }
  const annotations = { ...exposure.annotations, ...endpoint.annotations };
  const metadata = { ...ownedMetadata(site, nameIn(site, part)), annotations };
  return { kind: 'Service', metadata, spec };
}

export function ingresses(site: Site): Manifest<'Ingress'>[] {
  if (!site.spec.exposure.ingress) return [];
  const { host, className, tlsSecretName, annotations } = site.spec.exposure.ingress;
  const paths = httpRoutes.map(({ prefix, service }) => ({
    path: prefix,
    pathType: 'Prefix',
    backend: { service: { name: nameIn(site, service), port: { name: 'http' } } },
  }));
  const spec: V1IngressSpec = {
    ingressClassName: className,
    tls: tlsSecretName ? [{ hosts: [host], secretName: tlsSecretName }] : undefined,
    rules: [{ host, http: { paths } }],
  };
  return [{ kind: 'Ingress', metadata: { ...ownedMetadata(site, site.name), annotations }, spec }];
}
