import { expect, test } from 'vitest';
import { anObject, leastSpec } from '../testing/objects.ts';
import { secretsInMemory } from '../testing/secrets.ts';
import { admitSite } from './admit-site.ts';
import { adapterCheck } from './metrics-adapter.ts';

const secrets = secretsInMemory({
  database: { uri: 'x' },
  s3: { AWS_ACCESS_KEY_ID: 'x', AWS_SECRET_ACCESS_KEY: 'x' },
  pair: { 'tls.crt': 'x', 'tls.key': 'x' },
});
const admit = (spec: object) =>
  admitSite(secrets, anObject('general', { spec: { ...leastSpec, ...spec } }));

test('a site that names no signing key is given the name of its own', async () => {
  expect(await admit({})).toMatchObject({ signing: { secretName: 'general-signing-key' } });
});

test.each([
  [
    { signing: { secretName: 'pair' }, tls: { secretName: 'pair' } },
    'SigningKeyShared',
    'spec.tls.secretName',
  ],
  [{ grpc: { secretName: 'general-signing-key' } }, 'SigningKeyShared', 'spec.grpc.secretName'],
  [{ grpc: { secretName: 'pair' } }, 'SecretMissing', 'Secret pair is incomplete: add ca.crt'],
  [{ signing: { secretName: 'gone' } }, 'SecretMissing', 'there is no Secret gone'],
  [
    { blobStore: { volumeClaimName: 'gone' } },
    'VolumeClaimMissing',
    'no PersistentVolumeClaim gone',
  ],
])('%j is refused', async (spec, reason, words) => {
  expect(await admit(spec)).toMatchObject({ reason, message: expect.stringContaining(words) });
});

test.each([
  [{ resources: [{ name: 'pods/gantry_associations_active' }] }, true],
  [{ resources: [{ name: 'pods/http_requests' }] }, false],
  [undefined, false],
])('an adapter that serves %j counts as present: %s', async (served, present) => {
  expect(await adapterCheck({ read: async () => served })()).toBe(present);
});
