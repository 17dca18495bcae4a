import { createPublicKey } from 'node:crypto';
import { generateTokenKey } from '@gantry/runtime';
import { createAuthority, issueCertificate } from '@gantry/runtime/certificates';
import type { Client } from '../kubernetes/client.ts';
import type { Notice } from '../kubernetes/events.ts';
import { tokenKeys } from '../manifests/mounts.ts';
import { keptMetadata, type Site, secretNames } from '../manifests/site.ts';
import { secretManifest } from './secret-data.ts';

/** A signature stops verifying when its certificate expires, and images are kept for decades. */
const SIGNING_DAYS = 30 * 365;

async function signingKey({ name }: Site): Promise<Record<string, string>> {
  const request = { days: SIGNING_DAYS, keyType: 'rsa' } as const;
  const authority = await createAuthority({ ...request, commonName: `${name} signing CA` });
  const leaf = await issueCertificate(authority, { ...request, commonName: name, use: 'signing' });
  return { 'tls.crt': leaf.certificate, 'tls.key': leaf.key, 'ca.crt': authority.certificate };
}

async function tokenKey(): Promise<Record<string, string>> {
  const key = generateTokenKey();
  const publicKey = createPublicKey(key).export({ type: 'spki', format: 'pem' }).toString();
  return { [tokenKeys.private]: key, [tokenKeys.public]: publicKey };
}

/** Makes the keys that a site lacks. They have no owner, and are never changed or deleted. */
export async function ensureKeys(
  client: Pick<Client, 'get' | 'create'>,
  site: Site,
): Promise<Notice[]> {
  const wanted = new Map<string, (site: Site) => Promise<Record<string, string>>>();
  const signingName = secretNames.signingKey(site);
  if (site.spec.signing.secretName === signingName) wanted.set(signingName, signingKey);
  if (!site.spec.oidc) wanted.set(secretNames.tokenKey(site), tokenKey);

  const notices: Notice[] = [];
  for (const [name, make] of wanted) {
    if (await client.get('Secret', { namespace: site.namespace, name })) continue;
    await client.create(secretManifest(keptMetadata(site, name), await make(site)));
    const message = `Secret ${name} was missing, and now has a new key: back it up`;
    notices.push({ type: 'Normal', reason: 'KeyCreated', message });
  }
  return notices;
}
