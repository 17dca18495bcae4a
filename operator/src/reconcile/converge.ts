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

async function ensureSecrets(
  client: Client,
  site: Site,
  steps: ((client: Client, site: Site) => Promise<Notice[]>)[],
) {
  const notices: Notice[] = [];
  const failures: Refusal[] = [];
  for (const ensure of steps) {
    try {
      notices.push(...(await ensure(client, site)));
    } catch (error) {
      if (error instanceof Refusal) failures.push(error);
      else if (!(error instanceof ApiError) || error.status !== 403) throw error;
      else failures.push(new Refusal('ApplyFailed', error.message));
    }
  }
  return { notices, failures };
}

/** All that is done for a paused site. It restarts no pod, and without it the services would stop talking. */
export const keepAlive = ({ client }: Means, site: Site) =>
  ensureSecrets(client, site, [ensureGrpcCertificate]);

/** Makes a site's Secrets and objects as they should be. */
export async function converge(
  { client, stores, owned, installation, hasMetricsAdapter }: Means,
  site: Site,
  devices: Devices,
): Promise<{ notices: Notice[]; failures: Refusal[] }> {
  const { notices, failures } = await ensureSecrets(client, site, [
    ensureKeys,
    ensureGrpcCertificate,
  ]);
  const { onAssociations } = site.spec.scaling;
  const scaleOnAssociations =
    onAssociations === 'Auto' ? await hasMetricsAdapter() : onAssociations === 'Always';
  const credentials = await credentialsVersion(client, stores('Deployment'), site);
  const desired = desiredObjects(site, devices, { installation, scaleOnAssociations, credentials });
  failures.push(...(await owned.converge(site, desired)));
  return { notices, failures };
}
