import {
  API_VERSION,
  type HospitalSiteSpec,
  hospitalSiteSpec,
  type ModalityAeSpec,
  modalityAeSpec,
  siteConfiguration,
} from '@gantry/site';
import { hospitalSiteResource, modalityAeResource, withoutDefaults } from '@gantry/site/crd';
import { z } from 'zod';
import { fieldAt, type KubeObject, type Manifest, type ObjectName } from '../kubernetes/objects.ts';
import { nameIn, ownedMetadata, type Site } from './site.ts';

export const CONFIGURATION_KEY = 'site.yaml';
const SEPARATOR = '\n---\n';

export const configMapName = (site: ObjectName) => nameIn(site, 'config');

/** Specs by the name of their ModalityAE. */
export type Devices = ReadonlyMap<string, ModalityAeSpec>;

function manifestsOf({ name, namespace, spec }: Site, devices: Devices) {
  const site = {
    apiVersion: API_VERSION,
    kind: 'HospitalSite',
    metadata: { name, namespace },
    spec,
  } as const;
  const modalities = [...devices]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, spec]) => {
      return { apiVersion: API_VERSION, kind: 'ModalityAE', metadata: { name }, spec } as const;
    });
  return { site, modalities };
}

/** The version that a service reports once it has read this configuration. */
export function configurationVersion(site: Site, devices: Devices): string {
  const manifests = manifestsOf(site, devices);
  return siteConfiguration(manifests.site, manifests.modalities).version;
}

/**
 * One line of JSON for each manifest, without defaults. That keeps thousands of devices within a
 * ConfigMap's 1 MiB, and lets pods of the previous release read it during an upgrade.
 */
export function configMap(site: Site, devices: Devices): Manifest<'ConfigMap'> {
  const manifests = manifestsOf(site, devices);
  const documents = [
    { ...manifests.site, spec: withoutDefaults(hospitalSiteResource.spec, site.spec) },
    ...manifests.modalities.map((modality) => ({
      ...modality,
      spec: withoutDefaults(modalityAeResource.spec, modality.spec),
    })),
  ];
  const text = documents.map((document) => JSON.stringify(document)).join(SEPARATOR);
  return {
    kind: 'ConfigMap',
    metadata: ownedMetadata(site, configMapName(site)),
    data: { [CONFIGURATION_KEY]: `${text}\n` },
  };
}

export interface Rendered {
  spec?: HospitalSiteSpec;
  devices: Devices;
}

const renderedSite = z.object({ spec: hospitalSiteSpec });
const renderedDevice = z.object({ metadata: z.object({ name: z.string() }), spec: modalityAeSpec });

/** What a ConfigMap holds: the last good specs. One that was spoilt by hand holds nothing. */
export function readConfigMap(live: KubeObject | undefined): Rendered {
  try {
    const [site, ...devices] = String(fieldAt(live, 'data', CONFIGURATION_KEY))
      .split(SEPARATOR)
      .map((line): unknown => JSON.parse(line));
    const parsed = devices.map((device) => renderedDevice.parse(device));
    return {
      spec: renderedSite.parse(site).spec,
      devices: new Map(parsed.map(({ metadata, spec }) => [metadata.name, spec])),
    };
  } catch {
    return { devices: new Map() };
  }
}
