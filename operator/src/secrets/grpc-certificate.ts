import { createPrivateKey, X509Certificate } from 'node:crypto';
import {
  createAuthority,
  issueCertificate,
  type KeyAndCertificate,
} from '@gantry/runtime/certificates';
import { serviceNames } from '@gantry/site';
import type { Client } from '../kubernetes/client.ts';
import type { Notice } from '../kubernetes/events.ts';
import type { KubeObject } from '../kubernetes/objects.ts';
import { ownedMetadata, type Site, secretNames, serviceHost } from '../manifests/site.ts';
import { belongsTo } from '../ownership/owned-objects.ts';
import { Refusal } from '../refusal.ts';
import { secretManifest, valueIn } from './secret-data.ts';

const DAY_MS = 86_400_000;
const AUTHORITY_DAYS = 30 * 365;

type Secrets = Pick<Client, 'get' | 'apply'>;

const pairIn = (secret: KubeObject | undefined): KeyAndCertificate => ({
  certificate: valueIn(secret, 'tls.crt'),
  key: valueIn(secret, 'tls.key'),
});

/** Whether a certificate fits its key and its issuer, and lasts beyond `until`. */
function isGood(pair: KeyAndCertificate, issuer: string, until: number): boolean {
  try {
    const certificate = new X509Certificate(pair.certificate);
    return (
      certificate.checkPrivateKey(createPrivateKey(pair.key)) &&
      certificate.verify(new X509Certificate(issuer).publicKey) &&
      Date.parse(certificate.validTo) > until
    );
  } catch {
    return false;
  }
}

async function ownSecret(client: Secrets, site: Site, name: string) {
  const secret = await client.get('Secret', { namespace: site.namespace, name });
  if (secret && !belongsTo(site, secret)) throw Refusal.nameTaken('Secret', name);
  return secret;
}

async function ensureAuthority(client: Secrets, site: Site): Promise<KeyAndCertificate> {
  const name = secretNames.grpcAuthority(site);
  const known = pairIn(await ownSecret(client, site, name));
  if (isGood(known, known.certificate, Date.now())) return known;
  const made = await createAuthority({ commonName: `${site.name} gRPC CA`, days: AUTHORITY_DAYS });
  const values = { 'tls.crt': made.certificate, 'tls.key': made.key };
  await client.apply(secretManifest(ownedMetadata(site, name), values));
  return made;
}

/**
 * Issues the certificate that the site's services show each other, and again after two thirds of
 * its life. The authority stays, so pods on the old and on the new certificate trust each other.
 */
export async function ensureGrpcCertificate(client: Secrets, site: Site): Promise<Notice[]> {
  if (site.spec.grpc.secretName) return [];
  const name = secretNames.grpc(site);
  const days = site.spec.grpc.certificateDays;
  const authority = await ensureAuthority(client, site);
  const secret = await ownSecret(client, site, name);
  const good = isGood(pairIn(secret), authority.certificate, Date.now() + (days * DAY_MS) / 3);
  if (good && valueIn(secret, 'ca.crt') === authority.certificate) return [];

  const hosts = serviceNames.map((service) => serviceHost(site, service));
  const leaf = await issueCertificate(authority, {
    commonName: site.name,
    days,
    use: 'tls',
    hosts,
  });
  const values = {
    'tls.crt': leaf.certificate,
    'tls.key': leaf.key,
    'ca.crt': authority.certificate,
  };
  await client.apply(secretManifest(ownedMetadata(site, name), values));
  const message = `Secret ${name} has a gRPC certificate for ${days} days`;
  return [{ type: 'Normal', reason: secret ? 'CertificateRenewed' : 'CertificateIssued', message }];
}
