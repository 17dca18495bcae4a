import { parseSite } from '@gantry/site';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { aDevice, anObject, aSite, installation } from '../testing/objects.ts';
import { configMap, configurationVersion, readConfigMap } from './configuration.ts';
import { desiredObjects } from './desired.ts';

function render(spec: object, devices: object[] = []) {
  const named = new Map(
    devices.map((each, n) => [`d${n}`, aDevice({ aeTitle: `D${n}`, ...each })]),
  );
  const surroundings = { installation, scaleOnAssociations: false, credentials: '' };
  const objects = desiredObjects(aSite(spec), named, surroundings);
  const find = (kind, name) =>
    objects.find((o) => o.kind === kind && o.metadata.name === `general-${name}`)?.spec;
  return { objects, find };
}

const load = (associations: number, more = {}) => ({ load: { associations }, ...more });

describe("storescp's least and most replicas", () => {
  test.each([
    ['no devices', {}, [], [2, 8]],
    ['33 associations at 16 each', {}, [load(30), load(3)], [3, 12]],
    [
      'worklist-only and pooled devices',
      {},
      [load(99, { allow: ['Worklist'] }), load(99, { pool: 'a' })],
      [2, 8],
    ],
    [
      'more load than maxReplicas allows',
      { services: { storescp: { maxReplicas: 4 } } },
      [load(999)],
      [4, 4],
    ],
    [
      'more replicas than the load needs',
      { services: { storescp: { replicas: 5 } } },
      [load(1)],
      [5, 20],
    ],
  ])('with %s', (_, spec, devices, expected) => {
    const { find } = render(spec, devices);
    const { minReplicas, maxReplicas } = find('HorizontalPodAutoscaler', 'storescp');
    expect([minReplicas, maxReplicas]).toEqual(expected);
    expect(find('Deployment', 'storescp').replicas).toBeUndefined();
  });
});

test("a pool has the archive's port but not its address, and shares no pod with it", () => {
  const exposure = { serviceType: 'LoadBalancer', storage: { port: 104, address: '192.0.2.1' } };
  const { find } = render({ exposure }, [load(40, { pool: 'tomo' })]);
  expect(find('Service', 'storage-tomo')).toMatchObject({
    ports: [{ port: 104 }],
    loadBalancerIP: undefined,
  });
  expect(find('HorizontalPodAutoscaler', 'storescp-tomo').minReplicas).toBe(3);
  const { labels } = find('Deployment', 'storescp-tomo').template.metadata;
  expect(labels).toMatchObject(find('Service', 'storage-tomo').selector);
  expect(labels).not.toMatchObject(find('Service', 'storage').selector);
});

test('devices and settings that reload leave every Deployment as it is', () => {
  const deployments = ({ objects }) => objects.filter(({ kind }) => kind === 'Deployment');
  const changed = render({ timeZone: 'Asia/Tokyo', unknownCallers: 'Accept' }, [load(500)]);
  expect(deployments(changed)).toEqual(deployments(render({})));
  expect(deployments(render({ kafka: { brokers: ['other:9092'] } }))).not.toEqual(
    deployments(render({})),
  );
});

test('TLS opens a second port in the pod, the Service and the NetworkPolicy', () => {
  const { find } = render({
    tls: { secretName: 'tls' },
    exposure: { sourceRanges: ['192.0.2.7', '2001:db8::/32'] },
  });
  expect(find('Service', 'hl7').ports.map(({ port, targetPort }) => [port, targetPort])).toEqual([
    [2575, 'hl7'],
    [2576, 'hl7-tls'],
  ]);
  expect(find('Deployment', 'hl7-gateway').template.spec.containers[0].ports).toContainEqual(
    expect.objectContaining({ name: 'hl7-tls', containerPort: 2576 }),
  );
  expect(find('NetworkPolicy', 'hl7-gateway').ingress.at(-1)).toMatchObject({
    ports: [{ port: 2575 }, { port: 2576 }],
    from: [{ ipBlock: { cidr: '192.0.2.7/32' } }, { ipBlock: { cidr: '2001:db8::/32' } }],
  });
});

test("of the database authority's Secret, pods get the certificate alone", () => {
  const { find } = render({ database: { secretName: 'app', caSecretName: 'ca' } });
  const secrets = find('Deployment', 'audit').template.spec.volumes.map(({ secret }) => secret);
  expect(secrets).toContainEqual(
    expect.objectContaining({ secretName: 'ca', items: [{ key: 'ca.crt', path: 'ca.crt' }] }),
  );
  expect(secrets).toContainEqual(expect.objectContaining({ secretName: 'app', items: undefined }));
});

test('a referenced volume is mounted read-only, in storescp alone', () => {
  const { find } = render({ referencedVolumes: [{ claimName: 'scans', mountPath: '/scans' }] });
  const mounts = (name) => find('Deployment', name).template.spec.containers[0].volumeMounts;
  expect(mounts('storescp')).toContainEqual({
    name: 'referenced-0',
    mountPath: '/scans',
    readOnly: true,
  });
  expect(mounts('fhir-api').map(({ mountPath }) => mountPath)).not.toContain('/scans');
});

test('pods take a ServiceAccount, further variables and further volumes (O18)', () => {
  const csi = {
    driver: 'secrets-store.csi.k8s.io',
    volumeAttributes: { secretProviderClass: 'vault' },
  };
  const pods = {
    serviceAccountName: 'imaging',
    env: [
      { name: 'NODE_EXTRA_CA_CERTS', value: '/trust/ca.crt' },
      { name: 'OTEL_TOKEN', secret: { name: 'otel', key: 'token' } },
    ],
    volumes: [
      { mountPath: '/trust', configMapName: 'trust' },
      { mountPath: '/vault', csi },
      { mountPath: '/key', secretName: 'key' },
      { mountPath: '/share', claimName: 'share' },
    ],
  };
  const pod = render({ pods }).find('Deployment', 'audit').template.spec;
  const [{ env, volumeMounts }] = pod.containers;
  expect([pod.serviceAccountName, ...env.slice(0, 2)]).toEqual([
    'imaging',
    pods.env[0],
    { name: 'OTEL_TOKEN', valueFrom: { secretKeyRef: { name: 'otel', key: 'token' } } },
  ]);
  const at = (path) =>
    pod.volumes.find(
      ({ name }) => name === volumeMounts.find(({ mountPath }) => mountPath === path).name,
    );
  expect(['/trust', '/vault', '/key', '/share'].map(at)).toMatchObject([
    { configMap: { name: 'trust' } },
    { csi },
    { secret: { secretName: 'key' } },
    { persistentVolumeClaim: { claimName: 'share', readOnly: true } },
  ]);
  expect(JSON.stringify(pod.volumes)).not.toContain('otel');
});

test.each([
  [{ env: [{ name: 'GANTRY_CONFIG', value: 'x' }] }, 'the operator sets'],
  [{ env: [{ name: 'A' }] }, 'one of value and secret'],
  [{ volumes: [{ mountPath: '/etc/gantry/config', configMapName: 'x' }] }, 'Gantry uses'],
  [{ volumes: [{ mountPath: '/x' }] }, 'set one of'],
])('pods: %j is refused', (pods, why) => {
  expect(() => aSite({ pods })).toThrow(why);
});

test("a web identity's token goes to the pods that use the bucket, and no key does (O18)", () => {
  const webIdentity = { roleArn: 'arn:aws:iam::000000000000:role/archive', audience: 'minio' };
  const { find } = render({ blobStore: { s3: { bucket: 'images', webIdentity } } });
  const { volumes, containers } = find('Deployment', 'storescp').template.spec;
  expect(volumes.find(({ projected }) => projected).projected.sources).toMatchObject([
    { serviceAccountToken: { audience: 'minio' } },
  ]);
  expect(containers[0].env).toContainEqual({
    name: 'AWS_WEB_IDENTITY_TOKEN_FILE',
    value: '/etc/gantry/web-identity/token',
  });
  expect(JSON.stringify(find('Deployment', 'audit'))).not.toContain('web-identity');
});

test('a limit below the default request lowers the request', () => {
  const { find } = render({ services: { storescp: { resources: { limits: { cpu: '250m' } } } } });
  expect(find('Deployment', 'storescp').template.spec.containers[0].resources.requests.cpu).toBe(
    '250m',
  );
});

test('pods are placed as the site says, unless their service has its own placement', () => {
  const tolerations = [{ key: 'imaging', operator: 'Exists', tolerationSeconds: 30 }];
  const placement = { nodeSelector: { disk: 'fast' }, tolerations, priorityClassName: 'clinical' };
  const { find } = render({
    pods: { placement: { ...placement, spread: 'Required' } },
    services: { signer: { placement: { nodeSelector: { vault: 'yes' } } } },
  });
  const pod = (name) => find('Deployment', name).template.spec;
  expect(pod('audit')).toMatchObject(placement);
  expect(pod('audit').topologySpreadConstraints[0]).toMatchObject({
    topologyKey: 'kubernetes.io/hostname',
    whenUnsatisfiable: 'DoNotSchedule',
  });
  expect(pod('signer').nodeSelector).toEqual({ vault: 'yes' });
  expect(pod('signer').topologySpreadConstraints[0].whenUnsatisfiable).toBe('ScheduleAnyway');
});

test("pods get the site's user and pull secrets, and outlive their drain", () => {
  const pods = { userId: 1234, imagePullSecrets: ['pull'], drainTimeoutSeconds: 900 };
  const pod = render({ pods }).find('Deployment', 'storescp').template.spec;
  expect(pod.securityContext).toMatchObject({ runAsUser: 1234, fsGroup: 1234 });
  expect(pod.imagePullSecrets).toEqual([{ name: 'pull' }]);
  expect(pod.containers[0].env).toContainEqual({
    name: 'GANTRY_DRAIN_TIMEOUT_SECONDS',
    value: '900',
  });
  expect(pod.terminationGracePeriodSeconds).toBeGreaterThan(910);
});

test('the HPA aims at cpuPercent', () => {
  const { metrics } = render({ scaling: { cpuPercent: 55 } }).find(
    'HorizontalPodAutoscaler',
    'storescp',
  );
  expect(metrics[0].resource.target).toEqual({ type: 'Utilization', averageUtilization: 55 });
});

test('the exposure reaches the load balancer and the Ingress', () => {
  const { objects, find } = render({
    tls: { secretName: 'tls' },
    exposure: {
      serviceType: 'LoadBalancer',
      loadBalancerClass: 'example.org/balancer',
      hl7: { nodePort: 30575, tlsNodePort: 30576 },
      ingress: { host: 'pacs.example.org', className: 'internal', tlsSecretName: 'web' },
    },
  });
  expect(find('Service', 'hl7')).toMatchObject({
    loadBalancerClass: 'example.org/balancer',
    ports: [{ nodePort: 30575 }, { nodePort: 30576 }],
  });
  expect(objects.find(({ kind }) => kind === 'Ingress').spec).toMatchObject({
    ingressClassName: 'internal',
    tls: [{ hosts: ['pacs.example.org'], secretName: 'web' }],
  });
});

test('HTTP and metrics are each open to their own namespaces', () => {
  const networkPolicy = { httpNamespaces: ['ingress'], metricsNamespaces: ['monitoring'] };
  const { ingress } = render({ networkPolicy }).find('NetworkPolicy', 'fhir-api');
  const admittedTo = (port) =>
    ingress
      .find(({ ports }) => ports[0].port === port)
      .from.flatMap(({ namespaceSelector }) => namespaceSelector?.matchExpressions[0].values ?? []);
  expect(admittedTo(8080)).toEqual(['ingress']);
  expect(admittedTo(9464)).toEqual(['monitoring']);
});

describe('the ConfigMap', () => {
  const devices = fc.uniqueArray(fc.stringMatching(/^[!-[\]-~]{1,16}$/), { maxLength: 4 });

  test('is read by a service as the version that the operator expects', () => {
    fc.assert(
      fc.property(
        fc.string({ unit: 'binary', maxLength: 20 }),
        devices,
        (issuerOfPatientId, titles) => {
          const site = aSite({ issuerOfPatientId });
          const named = new Map(titles.map((aeTitle, n) => [`d${n}`, aDevice({ aeTitle })]));
          const { data } = configMap(site, named);
          expect(parseSite([{ path: 'site.yaml', text: data['site.yaml'] }]).version).toBe(
            configurationVersion(site, named),
          );
          expect(readConfigMap(anObject('config', { data }))).toEqual({
            spec: site.spec,
            devices: named,
          });
        },
      ),
    );
  });

  test('holds 3,000 devices within 1 MiB', () => {
    const typical = {
      modalities: ['CT'],
      sourceAddresses: ['192.0.2.1'],
      address: { host: '192.0.2.1', port: 104 },
    };
    const named = new Map(
      Array.from({ length: 3000 }, (_, n) => [
        `scanner-${n}`,
        aDevice({ aeTitle: `CT${n}`, ...typical }),
      ]),
    );
    expect(configMap(aSite(), named).data['site.yaml'].length).toBeLessThan(2 ** 20);
  });
});
