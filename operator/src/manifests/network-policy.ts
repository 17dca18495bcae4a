import { defaultPorts, type PortName } from '@gantry/site';
import type { V1NetworkPolicyPeer } from '@kubernetes/client-node';
import type { Manifest } from '../kubernetes/objects.ts';
import { asCidr, servesHttp } from './services.ts';
import { type Installation, labels, nameIn, ownedMetadata, type Site } from './site.ts';
import { selectorOf, type Workload } from './workloads.ts';

function namespaces(values: string[]): V1NetworkPolicyPeer[] {
  const named = { key: 'kubernetes.io/metadata.name', operator: 'In', values };
  return values.length > 0 ? [{ namespaceSelector: { matchExpressions: [named] } }] : [];
}

/** With no peers, a rule admits anyone. */
function rule(ports: PortName[], from: V1NetworkPolicyPeer[]) {
  return {
    ports: ports.map((name) => ({ protocol: 'TCP', port: defaultPorts[name] })),
    ...(from.length > 0 && { from }),
  };
}

export function networkPolicy(
  site: Site,
  workload: Workload,
  installation: Installation,
): Manifest<'NetworkPolicy'> {
  const { httpNamespaces, metricsNamespaces } = site.spec.networkPolicy;
  const sitePods = { podSelector: { matchLabels: { [labels.site]: site.name } } };
  const operatorPods = {
    ...namespaces([installation.namespace])[0],
    podSelector: { matchLabels: { 'app.kubernetes.io/name': 'gantry-operator' } },
  };
  const ingress = [
    rule(['grpc'], [sitePods, operatorPods]),
    rule(['health'], namespaces(metricsNamespaces)),
  ];
  if (servesHttp(workload)) {
    const peers = httpNamespaces.length > 0 ? [sitePods, ...namespaces(httpNamespaces)] : [];
    ingress.push(rule(['http'], peers));
  }
  if (workload.listener) {
    const { plain, tls } = workload.listener;
    ingress.push(rule(tls ? [plain, tls] : [plain], callers(site)));
  }
  return {
    kind: 'NetworkPolicy',
    metadata: ownedMetadata(site, nameIn(site, workload.name)),
    spec: {
      podSelector: { matchLabels: selectorOf(site, workload) },
      policyTypes: ['Ingress'],
      ingress,
    },
  };
}

function callers({ spec: { exposure, network } }: Site): V1NetworkPolicyPeer[] {
  // With `Cluster`, a pod sees a node's address, so only the load balancer can filter.
  const masked = exposure.serviceType !== 'ClusterIP' && exposure.externalTrafficPolicy !== 'Local';
  if (masked || exposure.sourceRanges.length === 0) return [];
  return [...exposure.sourceRanges, ...network.proxyProtocolFrom].map((range) => ({
    ipBlock: { cidr: asCidr(range) },
  }));
}
