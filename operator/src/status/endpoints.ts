import { isIPv6 } from 'node:net';
import { defaultPorts, type ServiceName } from '@gantry/site';
import type { HospitalSiteStatus } from '@gantry/site/crd';
import { fieldAt } from '../kubernetes/objects.ts';
import type { Store } from '../kubernetes/store.ts';
import { nameIn, type Site, serviceHost } from '../manifests/site.ts';

/** Where a peer finds the Service SITE-PART; nothing while a load balancer has no address. */
function addressOf(site: Site, services: Store, part: string): string | undefined {
  const service = services.get({ namespace: site.namespace, name: nameIn(site, part) });
  if (!service) return undefined;
  const port = fieldAt(service, 'spec', 'ports', '0');
  const type = fieldAt(service, 'spec', 'type');
  if (type === 'NodePort') return `NODE:${fieldAt(port, 'nodePort')}`;
  const balancer = fieldAt(service, 'status', 'loadBalancer', 'ingress', '0');
  const outside = fieldAt(balancer, 'ip') ?? fieldAt(balancer, 'hostname');
  const host = type === 'LoadBalancer' ? outside : serviceHost(site, part);
  if (typeof host !== 'string') return undefined;
  return `${isIPv6(host) ? `[${host}]` : host}:${fieldAt(port, 'port')}`;
}

const titled = (aeTitle: string, address: string | undefined) => address && `${aeTitle}@${address}`;

export function storageEndpoint(site: Site, services: Store, pool?: string): string | undefined {
  const address = addressOf(site, services, pool ? `storage-${pool}` : 'storage');
  return titled(site.spec.storage.aeTitle, address);
}

function baseUrl(site: Site, service: ServiceName): string {
  const { http, exposure, tls } = site.spec;
  if (http.publicUrl) return http.publicUrl.replace(/\/$/, '');
  const { ingress } = exposure;
  if (ingress) return `${ingress.tlsSecretName ? 'https' : 'http'}://${ingress.host}`;
  return `${tls?.https ? 'https' : 'http'}://${serviceHost(site, service)}:${defaultPorts.http}`;
}

export function endpointsOf(site: Site, services: Store): HospitalSiteStatus['endpoints'] {
  return {
    hl7: addressOf(site, services, 'hl7'),
    worklist: titled(site.spec.worklist.aeTitle, addressOf(site, services, 'worklist')),
    storage: storageEndpoint(site, services),
    fhir: `${baseUrl(site, 'fhir-api')}/fhir/r5`,
    dicomweb: `${baseUrl(site, 'storescp')}/dicomweb`,
  };
}
