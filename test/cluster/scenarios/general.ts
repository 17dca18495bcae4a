import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { peer, pythonPath, run, temporaryDirectory } from '../../support/index.ts';
import { eventually, inside, namespaced, resource } from './context.ts';

/** The site `general` in the namespace `imaging`: the one whose pods run. */
export const imaging = namespaced('imaging');

export const device = (name: string, spec: object) =>
  resource('ModalityAE', name, { site: 'general', ...spec });

export const siteIsReady = () => imaging.condition('hospitalsites', 'general', 'Ready', 'Ready');

export const deviceIsReady = (name: string) =>
  imaging.condition('modalityaes', name, 'Ready', 'InForce');

export async function podsOf(workload: string) {
  return (await imaging.list('pods')).filter(
    ({ metadata }) =>
      metadata.labels['gantry.health/workload'] === workload && !metadata.deletionTimestamp,
  );
}

/** Differs once any pod has been replaced or restarted. */
export async function podLives() {
  return (await imaging.list('pods')).map(
    ({ metadata, status }) => `${metadata.name} ${status.containerStatuses?.[0].restartCount}`,
  );
}

export async function modality(action: string, accession: string, ...more: string[]) {
  const script = join(import.meta.dirname, 'modality.py');
  const result = await inside.run(pythonPath, [
    script,
    action,
    'general',
    'imaging',
    accession,
    ...more,
  ]);
  if (result.code !== 0) throw new Error(result.stderr);
  return JSON.parse(result.stdout);
}

export function echo(callingAeTitle: string, service = 'general-storage') {
  const titles = ['--aetitle', callingAeTitle, '--call', 'GANTRY'];
  return inside.run(peer('echoscu'), [...titles, `${service}.imaging.svc`, '104']);
}

let token = '';

export function forgetToken() {
  token = '';
}

export async function http(service: string, path: string, accept = '*/*') {
  if (!token) {
    const [{ metadata }] = await podsOf('fhir-api');
    const issued = await inside.exec(metadata.name, ['gantry', 'token', '--scope', 'user/*.read']);
    if (issued.code !== 0) throw new Error(issued.stderr);
    token = issued.stdout.trim();
  }
  const headers = { authorization: `Bearer ${token}`, accept };
  const response = await inside.fetch(`http://general-${service}.imaging.svc:8080${path}`, {
    headers,
  });
  if (response.status >= 300) throw new Error(`${path}: ${response.status} ${response.text}`);
  return response;
}

export async function search(query: string) {
  const { entry = [] } = JSON.parse((await http('fhir-api', `/fhir/r5/${query}`)).text);
  return entry.map(({ resource }) => resource);
}

export async function archivedInstances(study: string): Promise<string[]> {
  const { text } = await http('storescp', `/dicomweb/studies/${study}/instances`);
  return JSON.parse(text)
    .map((instance) => instance['00080018'].Value[0])
    .sort();
}

export async function signatureVerifies({ study, series, instances }) {
  const [file, ca] = ['image.dcm', 'ca.pem'].map((name) => join(temporaryDirectory(), name));
  writeFileSync(ca, atob((await imaging.get('secrets', 'general-signing-key')).data['ca.crt']));
  const path = `/dicomweb/studies/${study}/series/${series}/instances/${instances.at(-1)}`;
  await eventually('a signature that dcmsign accepts', async () => {
    const { bytes } = await http('storescp', path, 'multipart/related; type="application/dicom"');
    writeFileSync(file, bytes.subarray(bytes.indexOf('\r\n\r\n') + 4, bytes.lastIndexOf('\r\n--')));
    return (await run(peer('dcmsign'), ['+cf', ca, '+rg', file])).code === 0;
  });
}
