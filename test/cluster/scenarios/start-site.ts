import { expect, test } from 'vitest';
import { eventually, inside, kubectl, resource, secret } from './context.ts';
import { device, deviceIsReady, imaging, podsOf, siteIsReady } from './general.ts';

export async function general() {
  const { kafka, s3, otlpEnv } = await inside.backends();
  return resource('HospitalSite', 'general', {
    issuerOfPatientId: 'GENERAL',
    database: { secretName: 'database' },
    kafka: {
      brokers: [kafka.broker],
      tls: { caSecretName: 'kafka' },
      sasl: { username: kafka.username, secretName: 'kafka' },
      partitions: 2,
    },
    ...s3.spec,
    exposure: { storage: { port: 104 } },
    pods: {
      replicas: 1,
      drainDelaySeconds: 5,
      env: Object.entries(otlpEnv).map(([name, value]) => ({ name, value })),
    },
    scaling: { associationsPerReplica: 16 },
  });
}

export default function startSite() {
  test('a device whose site is missing says so', async () => {
    await imaging.apply(
      device('ct-1', { aeTitle: 'CT01', modalities: ['CT'], load: { associations: 20 } }),
    );
    const { message } = await imaging.condition('modalityaes', 'ct-1', 'Ready', 'SiteNotFound');
    expect(message).toContain('no HospitalSite general in namespace imaging: create it');
  });

  test('a site whose Secrets are missing says which, and starts nothing', async () => {
    await imaging.apply(await general(), secret('kafka', { other: 'x' }));
    const { message } = await imaging.condition(
      'hospitalsites',
      'general',
      'Ready',
      'SecretMissing',
    );
    expect(message).toContain('no Secret database: create it in namespace imaging with uri');
    expect(message).toContain('Secret kafka is incomplete: add password');
    expect(await imaging.names('deployments')).toEqual([]);
    expect(await kubectl('events', '--namespace=imaging')).toMatch(/Warning +SecretMissing/);
  });

  test('a wrong password and a wrong bucket each have their condition, before any pod is ready (O9)', async () => {
    const { databaseUrl, kafka, s3 } = await inside.backends();
    const [site, wrong] = [
      await general(),
      Object.assign(new URL(databaseUrl), { password: 'wrong' }),
    ];
    site.spec.blobStore.s3.bucket = 'misspelt';
    await imaging.apply(
      secret('database', { uri: wrong.href }),
      secret('kafka', { password: kafka.password, 'ca.crt': kafka.ca }),
      secret('s3', s3.secrets.s3),
      site,
    );
    const messageOf = async (type: string, reason: string) =>
      (await imaging.condition('hospitalsites', 'general', type, reason)).message;
    expect(await messageOf('Ready', 'DatabaseUnusable')).toMatch(
      /password authentication failed.*Correct the user and password/,
    );
    expect(await messageOf('BlobStoreUsable', 'BlobStoreUnusable')).toContain(
      'correct spec.blobStore.s3.bucket',
    );
    await messageOf('KafkaUsable', 'Checked');
    await messageOf('Available', 'PodsNotReady');

    const { selector } = (await imaging.get('services', 'general-status')).spec;
    const { metadata } = (await podsOf('storescp')).find(({ metadata: { labels } }) =>
      Object.keys(selector).every((key) => labels[key] === selector[key]),
    );
    const { code, stdout } = await inside.exec(metadata.name, ['gantry', 'check']);
    expect([code, stdout]).toEqual([
      1,
      expect.stringMatching(/^database +FAILED.*\nkafka +ok\nblob-store FAILED/),
    ]);
  });

  test("with its Secrets it turns Ready, with two storescp pods for the CT's load", async () => {
    await imaging.apply(
      secret('database', { uri: (await inside.backends()).databaseUrl }),
      await general(),
    );
    await siteIsReady();
    await eventually(
      'the first pods to end',
      async () => (await imaging.names('pods')).length === 7,
    );
    await deviceIsReady('ct-1');
    expect(await podsOf('storescp')).toHaveLength(2);
    expect(await kubectl('get', 'site', '--namespace=imaging')).toMatch(
      /general +True +Ready +7 +1 +GANTRY@general-storage.imaging.svc:104/,
    );
  });

  test('a pod is not root, cannot write to its image, and only the signer has the key', async () => {
    const look =
      'id -u; touch /file; for key in /etc/gantry/secrets/*/tls.key; do [ -r $key ] && echo $key; done';
    for (const { metadata } of await imaging.list('pods')) {
      const { stdout, stderr } = await inside.exec(metadata.name, ['sh', '-c', look]);
      const keys = metadata.name.includes('signer')
        ? '/etc/gantry/secrets/general-signing-key/tls.key\n'
        : '';
      expect(stdout).toBe(`65532\n${keys}`);
      expect(stderr).toContain('Read-only file system');
    }
  });

  test('the image has the pixel codecs, which are not in the bundle', async () => {
    const [{ metadata }] = await podsOf('storescp');
    const load = "require('/opt/gantry/node_modules/dcmjs-codecs').NativeCodecs.initializeAsync()";
    const { code, stderr } = await inside.exec(metadata.name, ['node', '--eval', load]);
    expect(code, stderr).toBe(0);
  });

  test('no service but fhir-api can issue a token', async () => {
    const [{ metadata }] = await podsOf('storescp');
    const { stderr } = await inside.exec(metadata.name, ['gantry', 'token', '--scope=user/*.read']);
    expect(stderr).toContain('can only verify');
  });
}
