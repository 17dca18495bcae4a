import type { Dependency } from '@gantry/site';

const UNTRUSTED = /self.signed|unable to (verify|get)|certificate signature/i;
const WRONG_NAME = /altnames/;

type Advice = readonly (readonly [cause: RegExp, change: string])[];

const trust = (field: string): Advice => [
  [UNTRUSTED, `Put its authority's certificate in the Secret of ${field}.caSecretName.`],
  [WRONG_NAME, 'Call it by a name that its certificate has.'],
];

/** The first that matches a failure says what to change. */
const advice: Record<Dependency, Advice> = {
  database: [
    [/pooler/, ''],
    ...trust('spec.database'),
    [
      /password|role .* does not exist/,
      'Correct the user and password in the Secret of spec.database.',
    ],
    [/database .* does not exist/, 'Create the database, or correct its name in the URL.'],
    [
      /pg_hba/,
      "Admit the site's addresses in pg_hba.conf. For TLS, set spec.database.caSecretName.",
    ],
    [/too many|connection slots/, 'Raise max_connections, or lower spec.database.connections.'],
    [/read-only/, 'Use the address that leads to the primary.'],
    [/create schemas/, 'GRANT CREATE on the database to it.'],
    [
      /./,
      "Check that it runs, that the URL has its host and port, and that the site's network reaches it.",
    ],
  ],
  kafka: [
    ...trust('spec.kafka.tls'),
    [/authentication|SASL/i, 'Correct the user, password or mechanism of spec.kafka.sasl.'],
    [
      /authoriz/i,
      'Allow the user to create, describe, read and write the topics and groups of spec.kafka.topicPrefix.',
    ],
    [/replica/i, 'Start the brokers that are down, or lower spec.kafka.replicationFactor.'],
    [
      /./,
      'Check that the brokers run, and that spec.kafka has the address, TLS and SASL of their listener.',
    ],
  ],
  'blob-store': [
    ...trust('spec.blobStore.s3'),
    [
      /bucket does not exist|NoSuchBucket/i,
      'Create the bucket, or correct spec.blobStore.s3.bucket.',
    ],
    [/region|specified endpoint/i, 'Correct spec.blobStore.s3.region.'],
    [
      /identity|assume|token/i,
      'Check the role of spec.blobStore.s3.webIdentity, and that it trusts the ServiceAccount.',
    ],
    [/access key|signature/i, 'Correct the keys in the Secret of spec.blobStore.s3.'],
    [
      /access ?denied|forbidden/i,
      'Allow listing the bucket, and getting, putting and deleting its objects.',
    ],
    [/ENOSPC|EDQUOT/, 'Make the volume larger.'],
    [/EACCES|EPERM|EROFS/, "Let the site's user write to the volume."],
    [
      /./,
      "Check that it runs, that spec.blobStore has its address, and that the site's network reaches it.",
    ],
  ],
  issuer: [
    ...trust('spec.oidc'),
    [
      /./,
      "Check that it runs, that spec.oidc has its address, and that the site's network reaches it.",
    ],
  ],
};

export function withAdvice(dependency: Dependency, cause: string): string {
  const [, change = ''] = advice[dependency].find(([pattern]) => pattern.test(cause)) ?? [];
  return `${cause.replace(/\.$/, '')}. ${change}`.trim();
}
