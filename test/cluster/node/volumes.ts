import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import type { Api } from './api.ts';

type Files = Record<string, string>;

const pick = (files: Files, items?: { key: string; path: string }[]): Files =>
  items ? Object.fromEntries(items.map(({ key, path }) => [path, files[key]])) : files;

/** Swaps the `..data` link, as a kubelet does, so that all files change at once. */
function publish(directory: string, files: Files, mode: number, group: number) {
  const version = fs.mkdtempSync(join(directory, '..v'));
  fs.chmodSync(version, 0o755);
  for (const [name, content] of Object.entries(files)) {
    fs.writeFileSync(join(version, name), content, { mode });
    fs.chownSync(join(version, name), 0, group);
  }
  fs.symlinkSync(version.slice(directory.length + 1), join(directory, '..next'));
  fs.renameSync(join(directory, '..next'), join(directory, '..data'));
  for (const name of Object.keys(files)) {
    const link = join(directory, name);
    if (!fs.existsSync(link)) fs.symlinkSync(join('..data', name), link);
  }
}

/** A claim is a directory that its pods share, writable for their `fsGroup`. */
function linkClaim(claim: string, link: string, group: number) {
  if (fs.existsSync(link)) return;
  for (const directory of [claim, dirname(link)]) fs.mkdirSync(directory, { recursive: true });
  fs.chownSync(claim, 0, group);
  fs.chmodSync(claim, 0o2775);
  fs.symlinkSync(claim, link);
}

/** Writes the volumes of pods to directories. */
export function volumeWriter(api: Api, claimsDirectory: string) {
  const configMaps = api.mirror('/api/v1/configmaps');
  const secrets = api.mirror('/api/v1/secrets');
  const tokens = new Map<string, string>();
  const written = new Map<string, string>();

  async function tokenOf({ metadata: { namespace, name, uid }, spec }) {
    const path = `/api/v1/namespaces/${namespace}/serviceaccounts/${spec.serviceAccountName}/token`;
    const request = { spec: { boundObjectRef: { kind: 'Pod', apiVersion: 'v1', name, uid } } };
    if (!tokens.has(uid)) tokens.set(uid, (await api.call('POST', path, request)).status.token);
    return tokens.get(uid);
  }

  async function filesOf(pod, source): Promise<Files> {
    const { configMap, secret, projected, serviceAccountToken, downwardAPI } = source;
    const find = (objects, name) => {
      const object = objects.get(`${pod.metadata.namespace}/${name}`);
      if (!object) throw new Error(`${name} does not exist`);
      return object.data ?? {};
    };
    if (configMap) return pick(find(configMaps, configMap.name), configMap.items);
    if (secret) {
      const entries = Object.entries<string>(find(secrets, secret.secretName));
      const decoded = entries.map(([key, value]) => [key, Buffer.from(value, 'base64').toString()]);
      return pick(Object.fromEntries(decoded), secret.items);
    }
    if (serviceAccountToken) return { [serviceAccountToken.path]: await tokenOf(pod) };
    if (downwardAPI) return { namespace: pod.metadata.namespace };
    if (!projected) throw new Error(`the test node has no such volume: ${JSON.stringify(source)}`);
    const parts = await Promise.all(projected.sources.map((each) => filesOf(pod, each)));
    return Object.assign({}, ...parts);
  }

  /** Throws while a volume's source is missing. */
  return async function writeVolumes(pod, root: string) {
    for (const volume of pod.spec.volumes ?? []) {
      const directory = join(root, volume.name);
      if (volume.persistentVolumeClaim) {
        const claim = join(
          claimsDirectory,
          pod.metadata.namespace,
          volume.persistentVolumeClaim.claimName,
        );
        linkClaim(claim, directory, pod.spec.securityContext.fsGroup ?? 0);
        continue;
      }
      fs.mkdirSync(directory, { recursive: true });
      fs.chmodSync(directory, volume.emptyDir ? 0o777 : 0o755);
      if (volume.emptyDir) continue;
      const files = await filesOf(pod, volume);
      if (written.get(directory) === JSON.stringify(files)) continue;
      const { defaultMode } = volume.configMap ?? volume.secret ?? volume.projected;
      publish(directory, files, defaultMode, pod.spec.securityContext.fsGroup ?? 0);
      written.set(directory, JSON.stringify(files));
    }
  };
}
