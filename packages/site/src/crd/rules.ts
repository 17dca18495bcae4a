import { ONE_S3_IDENTITY } from '../hospital-site/infrastructure.ts';
import { podRules } from '../hospital-site/pod-extras.ts';
import { NEEDS_A_PERIOD } from '../hospital-site/retention.ts';
import { REPLICAS_IN_ORDER } from '../hospital-site/workload.ts';
import { serviceNames } from '../services.ts';
import type { CelRule } from './structural.ts';

/**
 * The schema's refinements, said again in CEL so that `kubectl apply` refuses at once. What CEL
 * cannot judge, such as a time zone, the operator reports in the Accepted condition.
 */
export type Rules = Record<string, CelRule[]>;

const needed = (field: string, what: string): CelRule => ({
  rule: `has(self.${field})`,
  fieldPath: `.${field}`,
  message: `a site in a cluster needs ${what}`,
});

const uniqueNames = (what: string): CelRule => ({
  rule: 'self.all(a, self.exists_one(b, a.name == b.name))',
  message: `each ${what} needs a name of its own`,
});

const replicasInOrder: CelRule = {
  rule: '!has(self.replicas) || !has(self.maxReplicas) || self.replicas <= self.maxReplicas',
  message: REPLICAS_IN_ORDER,
};

const distinctPorts: CelRule = {
  rule: '!has(self.port) || !has(self.tlsPort) || self.port != self.tlsPort',
  message: 'port and tlsPort must differ',
};

const coercion: CelRule = {
  rule: "(self.action == 'Remove') != has(self.value)",
  message: 'Set and Supply need a value, and Remove takes none',
};

/** SITE-storescp-POOL must be a Service's name: a DNS label of at most 63 characters. */
export const siteName: CelRule = {
  rule: "self.metadata.name.matches('^[a-z]([-a-z0-9]{0,28}[a-z0-9])?$')",
  message:
    'a site\'s name has at most 30 lower-case letters, digits and "-", and begins with a letter',
};

export const hospitalSiteRules: Rules = {
  spec: [
    needed('database', 'the Secret with its PostgreSQL URL: set database.secretName'),
    needed('kafka', 'Kafka: set kafka.brokers'),
    needed('blobStore', 'a place for images: set blobStore.s3 or blobStore.volumeClaimName'),
  ],
  'spec.blobStore': [
    {
      rule: 'has(self.s3) != has(self.volumeClaimName)',
      message: 'set one of s3 and volumeClaimName',
    },
  ],
  'spec.blobStore.s3': [
    { rule: 'has(self.secretName) != has(self.webIdentity)', message: ONE_S3_IDENTITY },
  ],
  'spec.pods.env[]': [podRules.ownName, podRules.oneValue],
  'spec.pods.volumes[]': [podRules.ownPath, podRules.oneSource],
  'spec.assigningAuthorities': [uniqueNames('assigning authority')],
  'spec.hl7.senders': [uniqueNames('sender')],
  'spec.hl7.routes': [uniqueNames('route')],
  'spec.forwarding': [uniqueNames('forwarding rule')],
  'spec.deidentification': [uniqueNames('de-identification project')],
  'spec.dicomwebArchives': [uniqueNames('DICOMweb archive')],
  'spec.prefetch': [uniqueNames('prefetch rule')],
  'spec.retention.rules': [uniqueNames('retention rule')],
  'spec.retention.rules[]': [
    { rule: 'has(self.keepYears) || has(self.keepDays)', message: NEEDS_A_PERIOD },
  ],
  'spec.storage.coercions[]': [coercion],
  'spec.exposure.hl7': [distinctPorts],
  'spec.exposure.worklist': [distinctPorts],
  'spec.exposure.storage': [distinctPorts],
  'spec.pools': [uniqueNames('pool')],
  'spec.pools[]': [replicasInOrder],
  'spec.pools[].endpoint': [distinctPorts],
  ...Object.fromEntries(serviceNames.map((name) => [`spec.services.${name}`, [replicasInOrder]])),
};

export const modalityAeRules: Rules = {
  'spec.storage.coercions[]': [coercion],
  'spec.storage.supply.issuerOfAccessionNumber': [
    {
      rule: 'has(self.__namespace__) || has(self.universalId)',
      message: 'set namespace or universalId',
    },
  ],
};
