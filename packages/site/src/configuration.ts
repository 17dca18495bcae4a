import { createHash } from 'node:crypto';
import { API_VERSION } from './fields.ts';
import { type HospitalSite, type HospitalSiteSpec, hospitalSite } from './hospital-site/schema.ts';
import {
  type ModalityAe,
  type ModalityAeSpec,
  modalityAeSpec,
  permission,
} from './modality-ae/schema.ts';

export interface Device extends ModalityAeSpec {
  /** The ModalityAE's name; `unknown` for a caller that none declares. */
  name: string;
  declared: boolean;
}

/** A site and its devices, with every default filled in. */
export interface SiteConfiguration {
  name: string;
  namespace?: string;
  spec: HospitalSiteSpec;
  /** By AE title. */
  devices: ReadonlyMap<string, Device>;
  /** The same for the same specs, in whatever order they were read. */
  version: string;
}

export function siteConfiguration(
  site: HospitalSite,
  modalities: readonly ModalityAe[],
): SiteConfiguration {
  const devices = modalities
    .map((modality) => ({ ...modality.spec, name: modality.metadata.name, declared: true }))
    .sort((a, b) => (a.aeTitle < b.aeTitle ? -1 : 1));
  const digest = createHash('sha256').update(JSON.stringify([site.spec, devices], sortKeys));
  return {
    name: site.metadata.name,
    namespace: site.metadata.namespace,
    spec: site.spec,
    devices: new Map(devices.map((device) => [device.aeTitle, device])),
    version: digest.digest('hex').slice(0, 16),
  };
}

/** Changes when a setting changes that a service reads only at its start. */
export function startupVersion(spec: HospitalSiteSpec): string {
  const { database, kafka, blobStore, tls, telemetry } = spec;
  const settings = [database, kafka, blobStore, tls?.https, telemetry.otlpEndpoint];
  return createHash('sha256').update(JSON.stringify(settings, sortKeys)).digest('hex').slice(0, 16);
}

function sortKeys(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** The site of `gantry up` with no manifests: any caller is welcome. */
export function localConfiguration(): SiteConfiguration {
  const site = hospitalSite.parse({
    apiVersion: API_VERSION,
    kind: 'HospitalSite',
    metadata: { name: 'local' },
    spec: { unknownCallers: 'Accept' },
  });
  return siteConfiguration(site, []);
}

let undeclared: ModalityAeSpec | undefined;

/** The device behind an AE title. An undeclared caller has the defaults and every permission. */
export function deviceOf(site: SiteConfiguration, aeTitle: string): Device {
  const declared = site.devices.get(aeTitle);
  if (declared) return declared;
  undeclared ??= modalityAeSpec.parse({ site: 'none', aeTitle: 'NONE', allow: permission.options });
  return { ...undeclared, site: site.name, aeTitle, name: 'unknown', declared: false };
}
