import { type HospitalSiteSpec, hospitalSiteSpec, secretReferences } from '@gantry/site';
import type { Client } from '../kubernetes/client.ts';
import type { KubeObject } from '../kubernetes/objects.ts';
import { secretNames } from '../manifests/site.ts';
import { Refusal } from '../refusal.ts';
import { valueIn } from '../secrets/secret-data.ts';
import { hasInheritedMatching, hasInheritedPrivateRefusal } from './earlier-defaults.ts';
import { parseSpec } from './parse-spec.ts';

const PAIR = ['tls.crt', 'tls.key'];

/** The keys that the Secret named at a path must have. */
function keysNeeded(spec: HospitalSiteSpec, path: string): string[] {
  const known: Record<string, string[]> = {
    'spec.database.secretName': spec.database ? [spec.database.key] : [],
    'spec.kafka.sasl.secretName': ['password'],
    'spec.blobStore.s3.secretName': ['AWS_ACCESS_KEY_ID', 'AWS_SECRET_ACCESS_KEY'],
    'spec.tls.secretName': PAIR,
    'spec.signing.secretName': PAIR,
    'spec.grpc.secretName': [...PAIR, 'ca.crt'],
  };
  for (const [index, { secret }] of spec.pods.env.entries())
    if (secret) known[`spec.pods.env[${index}].secret.name`] = [secret.key];
  return known[path] ?? (path.endsWith('.caSecretName') ? ['ca.crt'] : []);
}

/** The spec to run, with the signing key named, or why the site's present spec cannot be run. */
export async function admitSite(
  client: Pick<Client, 'get'>,
  object: KubeObject,
): Promise<HospitalSiteSpec | Refusal> {
  const written = parseSpec(hospitalSiteSpec, object);
  if (written instanceof Refusal) return written;
  const secretName = written.signing.secretName ?? secretNames.signingKey(object.metadata);
  if (hasInheritedMatching(object)) delete written.storage.patients.matching;
  if (hasInheritedPrivateRefusal(object)) written.storage.accept.private.enabled = true;
  const spec = { ...written, signing: { ...written.signing, secretName } };
  const { namespace } = object.metadata;
  return (
    sharedSigningKey(spec) ??
    (await missingSecret(client, namespace, written)) ??
    (await missingClaim(client, namespace, spec)) ??
    spec
  );
}

function references(spec: HospitalSiteSpec) {
  const { secretName: name } = spec.grpc;
  const grpc = name ? [{ name, path: 'spec.grpc.secretName', services: [] }] : [];
  return [...secretReferences(spec), ...grpc];
}

function sharedSigningKey(spec: HospitalSiteSpec): Refusal | undefined {
  const other = references(spec).find(
    ({ name, services }) => name === spec.signing.secretName && services.join() !== 'signer',
  );
  if (!other) return undefined;
  const fault = `${other.path} names the Secret of the signing key, which only the signer may mount`;
  return new Refusal('SigningKeyShared', `${fault}: give each a Secret of its own`);
}

async function missingSecret(
  client: Pick<Client, 'get'>,
  namespace: string,
  spec: HospitalSiteSpec,
): Promise<Refusal | undefined> {
  const faults: string[] = [];
  for (const { name, path } of references(spec)) {
    const secret = await client.get('Secret', { namespace, name });
    const keys = keysNeeded(spec, path)
      .filter((key) => !valueIn(secret, key))
      .join(' and ');
    if (!secret) {
      const advice = `create it in namespace ${namespace}${keys && ` with ${keys}`}`;
      faults.push(`${path}: there is no Secret ${name}: ${advice}`);
    } else if (keys) faults.push(`${path}: Secret ${name} is incomplete: add ${keys}`);
  }
  return faults.length > 0 ? new Refusal('SecretMissing', faults.join('; ')) : undefined;
}

async function missingClaim(
  client: Pick<Client, 'get'>,
  namespace: string,
  { blobStore, referencedVolumes, pods }: HospitalSiteSpec,
): Promise<Refusal | undefined> {
  const claims = [
    { path: 'spec.blobStore.volumeClaimName', name: blobStore?.volumeClaimName },
    ...pods.volumes.map(({ claimName }) => ({ path: 'spec.pods.volumes', name: claimName })),
    ...referencedVolumes.map(({ claimName }) => ({
      path: 'spec.referencedVolumes',
      name: claimName,
    })),
  ];
  for (const { path, name } of claims) {
    if (!name || (await client.get('PersistentVolumeClaim', { namespace, name }))) continue;
    const fault = `${path}: there is no PersistentVolumeClaim ${name}`;
    return new Refusal('VolumeClaimMissing', `${fault}: create it in namespace ${namespace}`);
  }
  return undefined;
}
