import type { Database } from '@gantry/runtime';
import type { Resource } from '../formats/json.ts';
import { builtInTopics } from './built-in-topics.ts';
import type { ResourceStore } from './store.ts';

export const DICOMWEB_ENDPOINT_ID = 'dicomweb';

const connectionType = (code: string) => ({
  coding: [{ system: 'http://terminology.hl7.org/CodeSystem/endpoint-connection-type', code }],
});

const dicomwebEndpoint: Resource = {
  resourceType: 'Endpoint',
  id: DICOMWEB_ENDPOINT_ID,
  status: 'active',
  connectionType: ['dicom-wado-rs', 'dicom-qido-rs', 'dicom-stow-rs'].map(connectionType),
  name: "The site's DICOMweb service",
  address: '/dicomweb',
};

const builtIn = [dicomwebEndpoint, ...builtInTopics];

export const isBuiltIn = (type: string, id: string) =>
  builtIn.some((resource) => resource.resourceType === type && resource.id === id);

export function saveBuiltIn(database: Database, store: ResourceStore): Promise<void> {
  return database.transaction(async (transaction) => {
    for (const resource of builtIn) {
      await store.change(transaction, resource.resourceType, String(resource.id), () => ({
        resource,
      }));
    }
  });
}

/** The site's address is known only from a request, so the Endpoint gets it on the way out. */
export function withSiteAddress(resource: Resource, base: string): Resource {
  if (resource.resourceType !== 'Endpoint' || resource.id !== DICOMWEB_ENDPOINT_ID) return resource;
  return { ...resource, address: base.replace(/\/fhir\/r5$/, '/dicomweb') };
}
