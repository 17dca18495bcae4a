import { API_VERSION, type HospitalSiteSpec } from '@gantry/site';
import type { ObjectName } from '../kubernetes/objects.ts';

export const labels = {
  managedBy: 'app.kubernetes.io/managed-by',
  site: 'gantry.health/site',
  /** A service's name, or storescp-POOL. */
  workload: 'gantry.health/workload',
} as const;

export const MANAGED_BY = 'gantry-operator';

export interface SiteIdentity extends ObjectName {
  uid: string;
}

export interface Site extends SiteIdentity {
  spec: HospitalSiteSpec;
}

/** What the operator's own installation adds to every site. */
export interface Installation {
  image: string;
  imagePullPolicy: string;
  /** Where the operator's pods run. */
  namespace: string;
}

export const nameIn = (site: ObjectName, part: string) => `${site.name}-${part}`;

export const serviceHost = (site: ObjectName, part: string) =>
  `${nameIn(site, part)}.${site.namespace}.svc`;

export const secretNames = {
  grpc: (site: Site) => site.spec.grpc.secretName ?? nameIn(site, 'grpc'),
  grpcAuthority: (site: ObjectName) => nameIn(site, 'grpc-ca'),
  signingKey: (site: ObjectName) => nameIn(site, 'signing-key'),
  tokenKey: (site: ObjectName) => nameIn(site, 'token-key'),
};

export function siteLabels(site: ObjectName): Record<string, string> {
  return {
    'app.kubernetes.io/name': 'gantry',
    'app.kubernetes.io/instance': site.name,
    [labels.managedBy]: MANAGED_BY,
    [labels.site]: site.name,
  };
}

/** Metadata of an object that outlives its site. */
export function keptMetadata(site: ObjectName, name: string) {
  return { namespace: site.namespace, name, labels: siteLabels(site) };
}

/** Metadata of an object that is deleted with its site. */
export function ownedMetadata(site: SiteIdentity, name: string) {
  const { uid } = site;
  const owner = { apiVersion: API_VERSION, kind: 'HospitalSite', name: site.name, uid };
  return { ...keptMetadata(site, name), ownerReferences: [{ ...owner, controller: true }] };
}
