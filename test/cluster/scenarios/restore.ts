import { expect, test } from 'vitest';
import { eventually, inside, kubectl, resource, secret } from './context.ts';
import {
  archivedInstances,
  imaging,
  modality,
  podsOf,
  signatureVerifies,
  siteIsReady,
} from './general.ts';

export default function restore() {
  test('a deleted site comes back with its images and keys, even on an empty database', async () => {
    const sent = await modality('order', 'A4');
    const { spec } = await imaging.get('hospitalsites', 'general');
    const { data: keys } = await imaging.get('secrets', 'general-signing-key');
    await kubectl('delete', 'hospitalsite', 'general', '--namespace=imaging');
    await eventually('its pods to end', async () => (await imaging.names('pods')).length === 0);

    await imaging.apply(
      secret('database', { uri: await inside.createDatabase('restored') }),
      resource('HospitalSite', 'general', {
        ...spec,
        kafka: { ...spec.kafka, topicPrefix: 'restored' },
      }),
    );
    await siteIsReady();
    const [{ metadata }] = await podsOf('fhir-api');
    const script = `set -e
      export GANTRY_TOKEN=$(gantry token --scope gantry/operations.write)
      gantry archive reindex --url http://general-storescp.imaging.svc:8080
      gantry archive verify --url http://general-storescp.imaging.svc:8080`;
    const archive = await inside.exec(metadata.name, ['sh', '-c', script]);
    expect(archive.code, archive.stdout + archive.stderr).toBe(0);
    const [audit] = await podsOf('audit');
    expect(
      (await inside.exec(audit.metadata.name, ['gantry', 'audit', 'verify'])).stdout,
    ).toContain('no faults');

    expect(await archivedInstances(sent.study)).toEqual(sent.instances.toSorted());
    expect((await imaging.get('secrets', 'general-signing-key')).data).toEqual(keys);
    await signatureVerifies(sent);
  });
}
