import { blobUsers, environment, type ServiceName, secretReferences } from '@gantry/site';
import type { V1EnvVar, V1Volume, V1VolumeMount } from '@kubernetes/client-node';
import { CONFIGURATION_KEY, configMapName } from './configuration.ts';
import { digestOf } from './digest.ts';
import { type Site, secretNames } from './site.ts';

const ROOT = '/etc/gantry';
const DATA = '/var/lib/gantry';

export const tokenKeys = { private: 'private.pem', public: 'public.pem' } as const;

export interface Mount {
  volume: V1Volume;
  mount: V1VolumeMount;
  variable?: V1EnvVar;
}

function readOnly(volume: V1Volume, mountPath: string, variable?: V1EnvVar): Mount {
  return { volume, mount: { name: volume.name, mountPath, readOnly: true }, variable };
}

/** Only the pod's group may read a Secret's files. */
const secret = (secretName: string) => ({ secretName, defaultMode: 0o440 });

/** What a service's pods mount. Whole directories only: a `subPath` would never be updated. */
export function mountsOf(site: Site, service: ServiceName): Mount[] {
  return [
    readOnly({ name: 'config', configMap: { name: configMapName(site) } }, `${ROOT}/config`, {
      name: environment.configuration,
      value: `${ROOT}/config/${CONFIGURATION_KEY}`,
    }),
    readOnly({ name: 'grpc', secret: secret(secretNames.grpc(site)) }, `${ROOT}/grpc`, {
      name: environment.grpcTlsDirectory,
      value: `${ROOT}/grpc`,
    }),
    ...namedSecrets(site, service),
    ...(site.spec.oidc ? [] : [tokenKey(site, service)]),
    ...images(site, service),
    ...(service === 'storescp' ? referencedVolumes(site) : []),
    ...webIdentity(site, service),
    ...furtherVolumes(site),
    { volume: { name: 'tmp', emptyDir: {} }, mount: { name: 'tmp', mountPath: '/tmp' } },
  ];
}

export const secretsDirectory = { name: environment.secretsDirectory, value: `${ROOT}/secrets` };

function namedSecrets(site: Site, service: ServiceName): Mount[] {
  const references = secretReferences(site.spec).filter(
    ({ services, path }) => services.includes(service) && !path.startsWith('spec.pods.'),
  );
  return [...new Set(references.map(({ name }) => name))].sort().map((name) => {
    // CloudNativePG keeps its authority's private key in the same Secret as the certificate.
    const onlyAuthority = references.every(
      (each) => each.name !== name || /(?<!^spec\.tls)\.caSecretName$/.test(each.path),
    );
    const items = onlyAuthority ? [{ key: 'ca.crt', path: 'ca.crt' }] : undefined;
    const volume = { name: `secret-${digestOf(name)}`, secret: { ...secret(name), items } };
    return readOnly(volume, `${ROOT}/secrets/${name}`);
  });
}

/** Only fhir-api can issue tokens; the others verify them. */
function tokenKey(site: Site, service: ServiceName): Mount {
  const key = service === 'fhir-api' ? tokenKeys.private : tokenKeys.public;
  const source = { ...secret(secretNames.tokenKey(site)), items: [{ key, path: 'key.pem' }] };
  return readOnly({ name: 'token-key', secret: source }, `${ROOT}/token`, {
    name: environment.tokenKeyFile,
    value: `${ROOT}/token/key.pem`,
  });
}

function images(site: Site, service: ServiceName): Mount[] {
  const claimName = site.spec.blobStore?.volumeClaimName;
  if (!claimName || !blobUsers.includes(service)) return [];
  return [
    {
      volume: { name: 'images', persistentVolumeClaim: { claimName } },
      mount: { name: 'images', mountPath: DATA },
      variable: { name: environment.dataDirectory, value: DATA },
    },
  ];
}

function referencedVolumes({ spec }: Site): Mount[] {
  return spec.referencedVolumes.map(({ claimName, mountPath }, index) => {
    // Read-only at the source too, or the kubelet would hand the devices' files to the pod's group.
    const persistentVolumeClaim = { claimName, readOnly: true };
    return readOnly({ name: `referenced-${index}`, persistentVolumeClaim }, mountPath);
  });
}

/** Without a role in the spec, the platform's own webhook mounts the token. */
function webIdentity({ spec }: Site, service: ServiceName): Mount[] {
  const { roleArn, audience } = spec.blobStore?.s3?.webIdentity ?? {};
  if (!roleArn || !blobUsers.includes(service)) return [];
  const sources = [{ serviceAccountToken: { audience, path: 'token', expirationSeconds: 3600 } }];
  return [
    readOnly({ name: 'web-identity', projected: { sources } }, `${ROOT}/web-identity`, {
      name: 'AWS_WEB_IDENTITY_TOKEN_FILE',
      value: `${ROOT}/web-identity/token`,
    }),
  ];
}

function furtherVolumes({ spec }: Site): Mount[] {
  return spec.pods.volumes.map(
    ({ mountPath, secretName, configMapName, claimName, csi }, index) => {
      const source = {
        ...(secretName && { secret: secret(secretName) }),
        ...(configMapName && { configMap: { name: configMapName } }),
        ...(claimName && { persistentVolumeClaim: { claimName, readOnly: true } }),
        ...(csi && { csi: { ...csi, readOnly: true } }),
      };
      return readOnly({ name: `further-${index}`, ...source }, mountPath);
    },
  );
}
