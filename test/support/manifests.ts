import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { API_VERSION, loadSite } from '@gantry/site';

export interface Manifests {
  /** The HospitalSite's spec. Here `unknownCallers` defaults to Accept. */
  spec?: object;
  /** ModalityAE specs by name; `site` is filled in. */
  devices?: Record<string, object>;
  /** Secrets by name, each with its files by key. */
  secrets?: Record<string, Record<string, string | Uint8Array>>;
}

function replaceFile(path: string, content: string | Uint8Array): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}.new`, content);
  renameSync(`${path}.new`, path);
}

/** Writes DATA/site.yaml and DATA/secrets/, and returns the configuration that they make. */
export function writeManifests(data: string, { spec, devices = {}, secrets = {} }: Manifests) {
  for (const [name, files] of Object.entries(secrets)) {
    for (const [key, content] of Object.entries(files)) {
      replaceFile(join(data, 'secrets', name, key), content);
    }
  }
  const resource = (kind: string, name: string, fields: object) =>
    JSON.stringify({ apiVersion: API_VERSION, kind, metadata: { name }, spec: fields }, null, 1);
  const documents = [
    resource('HospitalSite', 'test', { unknownCallers: 'Accept', ...spec }),
    ...Object.entries(devices).map(([name, device]) =>
      resource('ModalityAE', name, { site: 'test', ...device }),
    ),
  ];
  replaceFile(join(data, 'site.yaml'), documents.join('\n---\n'));
  return loadSite([join(data, 'site.yaml')]);
}
