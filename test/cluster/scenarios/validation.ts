import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { API_VERSION, hospitalSiteSpec, modalityAeSpec } from '@gantry/site';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { kubeObject } from '../../../operator/src/kubernetes/objects.ts';
import {
  hasInheritedMatching,
  hasInheritedPrivateRefusal,
} from '../../../operator/src/reconcile/earlier-defaults.ts';
import { projectRoot } from '../../support/index.ts';
import { directoryOfRelease, releases } from '../../upgrade/releases.ts';
import { apply, eventually, inside, kubectl, namespaced, resource } from './context.ts';

const least = {
  database: { secretName: 'database' },
  kafka: { brokers: ['kafka:9092'] },
  blobStore: { volumeClaimName: 'images' },
};
const site = (spec: object, name = 'a') => resource('HospitalSite', name, { ...least, ...spec });
const device = (spec: object) => resource('ModalityAE', 'a', { site: 'a', aeTitle: 'A', ...spec });
const tryToApply = (manifest: object) =>
  apply('default', [manifest], '--dry-run=server', '--output=json');

const refused: [object, string][] = [
  [site({ database: undefined }), 'a site in a cluster needs the Secret with its PostgreSQL URL'],
  [site({ blobStore: {} }), 'set one of s3 and volumeClaimName'],
  [site({}, '1st'), 'begins with a letter'],
  [site({ timezone: 'UTC' }), 'unknown field "spec.timezone"'],
  [
    site({ database: { secretName: 'a', password: 'b' } }),
    'unknown field "spec.database.password"',
  ],
  [site({ services: { audit: { replicas: 3, maxReplicas: 2 } } }), 'must not be below replicas'],
  [site({ pools: [{ name: 'a' }, { name: 'a' }] }), 'each pool needs a name of its own'],
  [device({ aeTitle: 'SEVENTEEN_LETTERS' }), 'spec.aeTitle: Too long'],
  [device({ aeTitle: 'CT\\1' }), 'an AE title is printable ASCII, with no backslash'],
  [device({ allow: ['Print'] }), 'supported values: "Worklist", "MPPS"'],
  [device({ sourceAddresses: ['192.0.2.300'] }), 'must be an IP address or a CIDR range'],
  [
    device({ storage: { supply: { issuerOfAccessionNumber: {} } } }),
    'set namespace or universalId',
  ],
];

export default function validation() {
  test.each(refused.map(([manifest, message]) => ({ manifest, message })))(
    'the API server refuses a manifest: $message',
    ({ manifest, message }) => expect(tryToApply(manifest)).rejects.toThrow(message),
  );

  test('the API server fills in the same defaults as `gantry up`', async () => {
    for (const [manifest, schema] of [
      [site({}), hospitalSiteSpec],
      [
        device({ storage: { supply: { issuerOfAccessionNumber: { namespace: 'A' } } } }),
        modalityAeSpec,
      ],
    ] as const) {
      expect(JSON.parse(await tryToApply(manifest)).spec).toEqual(schema.parse(manifest.spec));
    }
  });

  test('the matching that format 1 filled in is told from one that a manifest sets', async () => {
    // A copy of the CRD under another group, which no operator watches.
    const group = (text: string) => text.replaceAll('gantry.health', 'released.example');
    const install = async (root: string) => {
      const crd = parse(group(readFileSync(join(root, 'crds/hospitalsites.yaml'), 'utf8')));
      crd.spec.names = { kind: 'Released', plural: 'releaseds' };
      await apply(
        'default',
        [{ ...crd, metadata: { name: 'releaseds.released.example' } }],
        '--server-side',
      );
      await kubectl('wait', 'crd/releaseds.released.example', '--for=condition=Established');
    };
    const path = '/apis/released.example/v1alpha1/namespaces/default/releaseds';
    const set = {
      storage: {
        accept: { private: { enabled: false } },
        patients: { matching: 'pid,issuer?[familyname,givenname,middlename?,birthdate]' },
      },
    };
    const manifest = (name: string, spec = {}) => ({
      ...site(spec, name),
      apiVersion: group(API_VERSION),
      kind: 'Released',
    });

    await install(directoryOfRelease(releases[0]));
    await apply(
      'default',
      [
        manifest('applied'),
        manifest('applied-set', set),
        manifest('edited-set', { storage: { patients: { matching: 'pid' } } }),
      ],
      '--server-side=false',
    );
    await apply(
      'default',
      [manifest('server-side'), manifest('server-side-set', set)],
      '--server-side',
    );
    await inside.api('POST', path, manifest('created'));
    await install(projectRoot);
    await eventually(
      'the new defaults',
      async () => (await inside.api('GET', `${path}/created`)).spec.assigningAuthorities,
    );
    await inside.api('POST', path, manifest('created-set', set));
    await kubectl(
      'annotate',
      'releaseds/edited-set',
      '--namespace=default',
      'kubectl.kubernetes.io/last-applied-configuration-',
    );
    await inside.api('PATCH', `${path}/edited-set`, { spec: set });
    await inside.api('PATCH', `${path}/created`, { spec: { timeZone: 'Europe/Oslo' } });

    const sites = (await inside.api('GET', path)).items.map((item) => kubeObject.parse(item));
    expect(sites.map(({ spec }) => spec.storage.patients.matching)).toEqual(
      Array(7).fill(set.storage.patients.matching),
    );
    const namesOf = (isInherited) => sites.filter(isInherited).map(({ metadata }) => metadata.name);
    expect(namesOf(hasInheritedMatching)).toEqual(['applied', 'created', 'server-side']);
    // A patch that repeats a default changes nothing, so it leaves no trace.
    expect(namesOf(hasInheritedPrivateRefusal)).toEqual([
      'applied',
      'created',
      'edited-set',
      'server-side',
    ]);
    await kubectl('delete', 'crd/releaseds.released.example');
  });

  test('every example applies, with no Pod Security warning', async () => {
    await apply('default', [
      standIn('postgresql.cnpg.io', 'Cluster'),
      ...['Kafka', 'KafkaNodePool', 'KafkaUser'].map((kind) => standIn('kafka.strimzi.io', kind)),
    ]);
    await kubectl('wait', 'crd', '--all', '--for=condition=Established');
    await namespaced('idle').create();
    await kubectl('label', 'namespace', 'idle', 'pod-security.kubernetes.io/warn=restricted');
    const flags = ['--namespace=idle', '--warnings-as-errors', '--filename'];
    const example = (name: string) => join(projectRoot, 'examples', name);
    expect(await kubectl('apply', '--dry-run=server', ...flags, example('trial'))).toContain(
      'hospitalsite.gantry.health/trial created',
    );
    expect(await kubectl('apply', ...flags, example('production'))).toContain(
      'hospitalsite.gantry.health/general created',
    );
  });
}

/** A CRD of another operator that takes any fields, and so checks none. */
export function standIn(group: string, kind: string) {
  const plural = `${kind.toLowerCase()}s`;
  const schema = {
    openAPIV3Schema: { type: 'object', 'x-kubernetes-preserve-unknown-fields': true },
  };
  return {
    apiVersion: 'apiextensions.k8s.io/v1',
    kind: 'CustomResourceDefinition',
    metadata: { name: `${plural}.${group}` },
    spec: {
      group,
      scope: 'Namespaced',
      names: { kind, plural },
      versions: [{ name: 'v1', served: true, storage: true, schema }],
    },
  };
}
