import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createAuthority, issueCertificate } from '@gantry/runtime/certificates';
import { serviceNames } from '@gantry/site';
import { expect, test } from 'vitest';
import { temporaryDirectory } from '../../support/index.ts';
import { cluster, eventually, inside, kubectl, resource, secret } from './context.ts';
import {
  archivedInstances,
  imaging,
  modality,
  podsOf,
  signatureVerifies,
  siteIsReady,
} from './general.ts';

/** As cert-manager would write it: one certificate for gRPC and for the devices' TLS. */
async function suppliedCertificate() {
  const authority = await createAuthority({ commonName: 'Hospital CA', days: 1 });
  const hosts = [...serviceNames, 'storage'].map((part) => `general-${part}.imaging.svc`);
  const leaf = await issueCertificate(authority, {
    commonName: 'general',
    days: 1,
    use: 'tls',
    hosts,
  });
  return { 'tls.crt': leaf.certificate, 'tls.key': leaf.key, 'ca.crt': authority.certificate };
}

export default function restore() {
  const supplied = suppliedCertificate();

  test('a deleted site comes back with its images and keys, even on an empty database', async () => {
    const sent = await modality('order', 'A4');
    const { spec } = await imaging.get('hospitalsites', 'general');
    const { data: keys } = await imaging.get('secrets', 'general-signing-key');
    await kubectl('delete', 'hospitalsite', 'general', '--namespace=imaging');
    await eventually('its pods to end', async () => (await imaging.names('pods')).length === 0);

    await imaging.apply(
      secret('supplied', await supplied),
      secret('database', { uri: await inside.createDatabase('restored') }),
      resource('HospitalSite', 'general', {
        ...spec,
        grpc: { secretName: 'supplied' },
        tls: { secretName: 'supplied' },
        kafka: { ...spec.kafka, topicPrefix: 'restored' },
      }),
    );
    await siteIsReady();
    const [{ metadata }] = await podsOf('fhir-api');
    const script = `set -e
      export GANTRY_TOKEN=$(gantry token --scope 'gantry/operations.read gantry/operations.write')
      gantry archive reindex --url http://general-storescp.imaging.svc:8080
      gantry archive verify --url http://general-storescp.imaging.svc:8080
      gantry republish --url http://general-fhir-api.imaging.svc:8080`;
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

  test('it runs on the supplied certificate, and a device can call with TLS', async () => {
    expect(await imaging.names('secrets')).not.toContain('general-grpc');
    const ca = join(temporaryDirectory(), 'ca.pem');
    writeFileSync(ca, (await supplied)['ca.crt']);
    const target = ['-aet', 'CT01', '-aec', 'GANTRY', 'general-storage.imaging.svc', '2762'];
    await cluster.runOk('echoscu', ['--anonymous-tls', '--add-cert-file', ca, ...target]);
  });
}
