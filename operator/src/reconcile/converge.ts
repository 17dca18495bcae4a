import type { Client } from '../kubernetes/client.ts';
import type { Notice } from '../kubernetes/events.ts';
import { ApiError } from '../kubernetes/transport.ts';
import type { Devices } from '../manifests/configuration.ts';
import { desiredObjects } from '../manifests/desired.ts';
import type { Installation, Site } from '../manifests/site.ts';
import type { OwnedObjects, Stores } from '../ownership/owned-objects.ts';
import { Refusal } from '../refusal.ts';
import { credentialsVersion } from '../secrets/credentials.ts';
import { ensureGrpcCertificate } from '../secrets/grpc-certificate.ts';
import { ensureKeys } from '../secrets/keys.ts';

export interface Means {
  client: Client;
  stores: Stores;
  owned: OwnedObjects;
  installation: Installation;
  hasMetricsAdapter(): Promise<boolean>;
}

/** Makes a site's Secrets and objects as they should be. */
export async function converge(
  { client, stores, owned, installation, hasMetricsAdapter }: Means,
  site: Site,
  devices: Devices,
): Promise<{ notices: Notice[]; failures: Refusal[] }> {
  const notices: Notice[] = [];
  const failures: Refusal[] = [];
  for (const ensure of [ensureKeys, ensureGrpcCertificate]) {
    try {
      notices.push(...(await ensure(client, site)));
    } catch (error) {
      if (error instanceof Refusal) failures.push(error);
      else if (!(error instanceof ApiError) || error.status !== 403) throw error;
      else failures.push(new Refusal('ApplyFailed', error.message));
    }
  }
  const { onAssociations } = site.spec.scaling;
  const scaleOnAssociations =
    onAssociations === 'Auto' ? await hasMetricsAdapter() : onAssociations === 'Always';
  const credentials = await credentialsVersion(client, stores('Deployment'), site);
  const desired = desiredObjects(site, devices, { installation, scaleOnAssociations, credentials });
  failures.push(...(await owned.converge(site, desired)));
  return { notices, failures };
}
