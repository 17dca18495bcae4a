import { expect, test } from 'vitest';
import {
  eventually,
  kubectl,
  namespaced,
  operatorWrites,
  passes,
  resource,
  secret,
} from './context.ts';

/** The production example, in a namespace whose pods the test node does not run. */
const idle = namespaced('idle');
const change = (spec: object) => idle.patch('hospitalsites', 'general', { spec });
const reconciled = (reason = 'Applied') =>
  idle.condition('hospitalsites', 'general', 'Reconciled', reason);
const specOf = async (plural: string, name: string) => (await idle.get(plural, name)).spec;
const pause = (value: string | null) =>
  idle.patch('hospitalsites', 'general', {
    metadata: { annotations: { 'gantry.health/paused': value } },
  });

export default function reconciling() {
  test('the production example gets its load balancers, Ingress and policies', async () => {
    await idle.apply(
      secret('general-db-app', { uri: 'postgresql://general-db-rw/gantry' }),
      secret('general-db-ca', { 'ca.crt': 'x' }),
      secret('general-events-cluster-ca-cert', { 'ca.crt': 'x' }),
      secret('general-gantry', { password: 'x' }),
      secret('general-s3', { AWS_ACCESS_KEY_ID: 'x', AWS_SECRET_ACCESS_KEY: 'x' }),
    );
    await reconciled();
    expect(await specOf('services', 'general-storage-breast')).toMatchObject({
      type: 'LoadBalancer',
      loadBalancerIP: '192.0.2.13',
      externalTrafficPolicy: 'Local',
      ports: [{ port: 104, targetPort: 'storage' }],
    });
    const [{ http }] = (await specOf('ingresses', 'general')).rules;
    expect(http.paths[0]).toMatchObject({
      path: '/dicomweb',
      backend: { service: { name: 'general-storescp' } },
    });
    const policies = await idle.list('networkpolicies');
    expect(policies).toHaveLength(7);
    for (const rule of policies.flatMap(({ spec }) => spec.ingress))
      expect(rule.from).toBeDefined();
    expect(await idle.names('poddisruptionbudgets')).toHaveLength(7);
  });

  test('drift is repaired', async () => {
    const before = await specOf('networkpolicies', 'general-signer');
    await idle.patch('networkpolicies', 'general-signer', { spec: { ingress: [{}] } });
    await idle.patch('deployments', 'general-audit', { spec: { replicas: 0 } });
    await idle.patch('configmaps', 'general-config', { data: { 'site.yaml': 'spoilt' } });
    await idle.patch('services', 'general-audit', { metadata: { labels: null } });
    await idle.remove('services', 'general-signer');
    await eventually('the repairs', async () => {
      expect(await specOf('networkpolicies', 'general-signer')).toEqual(before);
      expect((await specOf('deployments', 'general-audit')).replicas).toBe(2);
      expect((await idle.get('configmaps', 'general-config')).data['site.yaml']).toContain('ED_CT');
      expect((await idle.get('services', 'general-audit')).metadata.labels).toBeDefined();
      return idle.get('services', 'general-signer');
    });
  });

  test('what is added or replaced by hand is undone too', async () => {
    const port = JSON.stringify([{ op: 'replace', path: '/spec/ports/0/port', value: 105 }]);
    await kubectl(
      'patch',
      'service/general-storage',
      '--type=json',
      '--patch',
      port,
      '--namespace=idle',
    );
    await kubectl('set', 'env', 'deployment/general-signer', 'BY_HAND=1', '--namespace=idle');
    await eventually('the repairs', async () => {
      expect((await specOf('services', 'general-storage')).ports).toMatchObject([{ port: 104 }]);
      return !JSON.stringify(await specOf('deployments', 'general-signer')).includes('BY_HAND');
    });
  });

  test('a load balancer can become a NodePort', async () => {
    const [hl7, worklist] = [{ address: null }, { address: null }];
    const storage = { address: null, nodePort: 30104 };
    await change({ exposure: { serviceType: 'NodePort', hl7, worklist, storage }, pools: [] });
    await reconciled();
    await eventually('the endpoint', async () => {
      const { status } = await idle.get('hospitalsites', 'general');
      return status.endpoints.storage === 'GANTRY@NODE:30104';
    });
  });

  test("an HPA's replicas are left alone, and a new HPA starts from those there are", async () => {
    await kubectl('scale', 'deployment/general-storescp', '--replicas=5', '--namespace=idle');
    const { generation } = (await idle.get('deployments', 'general-audit')).metadata;
    await change({
      services: { audit: { maxReplicas: 3 } },
      scaling: { onAssociations: 'Always' },
    });
    await reconciled();
    await passes(1, 'general-signing-key');
    expect((await specOf('deployments', 'general-storescp')).replicas).toBe(5);
    const audit = await idle.get('deployments', 'general-audit');
    expect(audit.spec.replicas).toBe(2);
    // Only the digest annotation changed it: the replicas never fell to one and back.
    expect(audit.metadata.generation).toBe(generation + 1);
    const { metrics } = await specOf('horizontalpodautoscalers', 'general-storescp');
    expect(metrics[1].pods.metric.name).toBe('gantry_associations_active');
  });

  test('a quantity that the API server rewrites causes no further writes', async () => {
    await change({ services: { signer: { resources: { requests: { cpu: '0.5' } } } } });
    await reconciled();
    const applies = async () =>
      (await operatorWrites()).filter(({ resource }) => resource === 'deployments');
    const before = await applies();
    await passes(2, 'general-signing-key');
    expect(await applies()).toEqual(before);
  });

  test('a rotated database password rolls the pods', async () => {
    const before = (await specOf('deployments', 'general-audit')).template.metadata.annotations;
    await idle.apply(secret('general-db-app', { uri: 'postgresql://new@general-db-rw/gantry' }));
    await eventually('a new template', async () => {
      const { annotations } = (await specOf('deployments', 'general-audit')).template.metadata;
      return annotations['gantry.health/credentials'] !== before['gantry.health/credentials'];
    });
  });

  test('a paused site is left as it is, and is pruned once it resumes', async () => {
    await pause('true');
    await change({ exposure: { ingress: null }, networkPolicy: { enabled: false } });
    await reconciled('Paused');
    expect(await idle.names('ingresses')).toEqual(['general']);
    await pause(null);
    await reconciled();
    expect([...(await idle.names('ingresses')), ...(await idle.names('networkpolicies'))]).toEqual(
      [],
    );
  });

  test('a spec that cannot run leaves the last good one, and devices can still be added', async () => {
    await change({ timeZone: 'Europe/Berln' });
    const { message } = await idle.condition('hospitalsites', 'general', 'Accepted', 'InvalidSpec');
    expect(message).toContain('spec.timeZone: must be an IANA time zone');
    await idle.apply(resource('ModalityAE', 'late', { site: 'general', aeTitle: 'LATE' }));
    await idle.condition('modalityaes', 'late', 'Accepted', 'Accepted');
    expect((await idle.get('configmaps', 'general-config')).data['site.yaml']).toMatch(
      /Europe\/Berlin.*LATE/s,
    );
  });

  test("someone else's object of the same name is not touched", async () => {
    await kubectl(
      'create',
      'ingress',
      'general',
      '--rule=other.example/=other:80',
      '--namespace=idle',
    );
    await change({ timeZone: 'UTC', exposure: { ingress: { host: 'imaging.example' } } });
    expect((await reconciled('NameTaken')).message).toContain(
      "Ingress general exists and is not this site's",
    );
    expect((await specOf('ingresses', 'general')).rules[0].host).toBe('other.example');
  });

  test('deleting a site removes its objects, and keeps its keys and its volume', async () => {
    await idle.apply({
      apiVersion: 'v1',
      kind: 'PersistentVolumeClaim',
      metadata: { name: 'images' },
      spec: { accessModes: ['ReadWriteMany'], resources: { requests: { storage: '1Gi' } } },
    });
    await change({
      blobStore: { s3: null, volumeClaimName: 'images' },
      exposure: { ingress: null },
    });
    await reconciled();
    const { data } = await idle.get('secrets', 'general-signing-key');
    await kubectl('delete', 'site', 'general', '--namespace=idle');
    await eventually('the garbage collector', async () => {
      const left = await Promise.all(
        ['deployments', 'services', 'poddisruptionbudgets'].map(idle.names),
      );
      return left.flat().length === 0 && !(await idle.names('secrets')).includes('general-grpc-ca');
    });
    expect((await idle.get('secrets', 'general-signing-key')).data).toEqual(data);
    expect(
      (await idle.get('persistentvolumeclaims', 'images')).metadata.deletionTimestamp,
    ).toBeUndefined();
    await idle.condition('modalityaes', 'late', 'Ready', 'SiteNotFound');
  });
}
