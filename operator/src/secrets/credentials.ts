import { secretReferences } from '@gantry/site';
import type { Client } from '../kubernetes/client.ts';
import { fieldAt } from '../kubernetes/objects.ts';
import type { Store } from '../kubernetes/store.ts';
import { CREDENTIALS } from '../manifests/deployment.ts';
import { digestOf } from '../manifests/digest.ts';
import { nameIn, type Site } from '../manifests/site.ts';

/**
 * Changes with the database's and Kafka's Secrets and S3's authority, which a service reads only when it starts. Each
 * Secret's UID salts the digest, so that one who may read pods cannot test guesses at a password.
 */
export async function credentialsVersion(
  client: Pick<Client, 'get'>,
  deployments: Store,
  site: Site,
): Promise<string> {
  const { namespace } = site;
  const secrets = await Promise.all(
    secretReferences(site.spec)
      .filter(({ path }) => /^spec\.(database\.|kafka\.|blobStore\.s3\.ca)/.test(path))
      .map(({ name }) => client.get('Secret', { namespace, name })),
  );
  if (!secrets.includes(undefined)) {
    return digestOf(secrets.map((secret) => [secret?.metadata.uid, secret?.data]));
  }
  // New pods could not start without the Secret, so the running ones are left as they are.
  const live = deployments.get({ namespace, name: nameIn(site, 'storescp') });
  return String(fieldAt(live, 'spec', 'template', 'metadata', 'annotations', CREDENTIALS) ?? '');
}
