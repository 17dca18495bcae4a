import type { Logger } from '@gantry/runtime';
import type { Client } from '../kubernetes/client.ts';
import { keyOf } from '../kubernetes/objects.ts';
import { configurationVersion, type Devices } from '../manifests/configuration.ts';
import { type Site, secretNames } from '../manifests/site.ts';
import { workloadsOf } from '../manifests/workloads.ts';
import type { Stores } from '../ownership/owned-objects.ts';
import { endpointsOf } from './endpoints.ts';
import type { Reporter } from './reports.ts';
import { rolloutOf } from './rollouts.ts';
import type { Running } from './site-status.ts';

export interface Senses {
  client: Client;
  stores: Stores;
  reporter: Reporter;
  log: Logger;
}

/** Looks at a site's Deployments and Services, and asks those services that have a ready pod. */
export async function observe(
  { client, stores, reporter, log }: Senses,
  site: Site,
  devices: Devices,
): Promise<Running> {
  const rollouts = workloadsOf(site, [...devices.values()]).map((workload) =>
    rolloutOf(site, workload, stores('Deployment')),
  );
  const answering = rollouts
    .filter(({ name, service, readyReplicas }) => name === service && readyReplicas > 0)
    .map(({ service }) => service);
  const secret = { namespace: site.namespace, name: secretNames.grpc(site) };
  const certificate = await client.get('Secret', secret);
  const [reports, dependencies] = await Promise.all([
    reporter.ask(site, certificate, answering),
    reporter.askOfDependencies(site, certificate),
  ]);
  for (const [target, cause] of reports) {
    if (typeof cause === 'string') log.warn({ site: keyOf(site), target, cause }, 'no status');
  }
  return {
    devices,
    version: configurationVersion(site, devices),
    rollouts,
    reports,
    dependencies,
    endpoints: endpointsOf(site, stores('Service')),
  };
}
