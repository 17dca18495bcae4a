import type { ServiceDefinition } from '@gantry/runtime';
import type { ServiceName } from '@gantry/site';

const loaders: Record<ServiceName, () => Promise<{ service: ServiceDefinition }>> = {
  'hl7-gateway': () => import('@gantry/hl7-gateway'),
  'mwl-scp': () => import('@gantry/mwl-scp'),
  storescp: () => import('@gantry/storescp'),
  'fhir-api': () => import('@gantry/fhir-api'),
  audit: () => import('@gantry/audit'),
  signer: () => import('@gantry/signer'),
};

export async function loadService(name: ServiceName): Promise<ServiceDefinition> {
  return (await loaders[name]()).service;
}

/** Under `gantry up`, the services that no device talks to have a thread to themselves. */
export const secondThread: readonly ServiceName[] = ['fhir-api', 'audit', 'signer'];
