import type { z } from 'zod';
import { API_VERSION } from '../fields.ts';
import { hospitalSiteSpec } from '../hospital-site/schema.ts';
import { modalityAeSpec } from '../modality-ae/schema.ts';
import { hospitalSiteRules, modalityAeRules, type Rules, siteName } from './rules.ts';
import { hospitalSiteStatus, modalityAeStatus } from './status.ts';
import { type CelRule, fieldsOf, type Structural, toStructural } from './structural.ts';

const [group, version] = API_VERSION.split('/');

export interface Resource {
  kind: string;
  plural: string;
  shortNames: string[];
  description: string;
  spec: Structural;
  status: Structural;
  rules: CelRule[];
  columns: ReturnType<typeof column>[];
}

function column(name: string, type: string, jsonPath: string, wide?: 'wide') {
  return { name, type, jsonPath, ...(wide && { priority: 1 }) };
}

const ready = (field: string) => `.status.conditions[?(@.type=="Ready")].${field}`;
const age = column('Age', 'date', '.metadata.creationTimestamp');

function specOf(schema: z.ZodType, description: string, rules: Rules): Structural {
  const spec = { description, ...toStructural(schema, 'spec') };
  const fields = fieldsOf(spec, 'spec');
  for (const [path, added] of Object.entries(rules)) {
    const field = fields.get(path);
    if (!field) throw new Error(`a CEL rule is for ${path}, which is no field`);
    field['x-kubernetes-validations'] = [...(field['x-kubernetes-validations'] ?? []), ...added];
  }
  return spec;
}

export const hospitalSiteResource: Resource = {
  kind: 'HospitalSite',
  plural: 'hospitalsites',
  shortNames: ['site', 'sites'],
  description: "One hospital's imaging workflow: HL7, worklist, archive, signer, audit and FHIR.",
  spec: specOf(hospitalSiteSpec, 'The site as it should be.', hospitalSiteRules),
  status: toStructural(hospitalSiteStatus, 'status'),
  rules: [siteName],
  columns: [
    column('Ready', 'string', ready('status')),
    column('Reason', 'string', ready('reason')),
    column('Pods', 'integer', '.status.readyReplicas'),
    column('Devices', 'integer', '.status.devices'),
    column('Storage', 'string', '.status.endpoints.storage'),
    column('Worklist', 'string', '.status.endpoints.worklist', 'wide'),
    column('HL7', 'string', '.status.endpoints.hl7', 'wide'),
    column('Message', 'string', ready('message'), 'wide'),
    age,
  ],
};

export const modalityAeResource: Resource = {
  kind: 'ModalityAE',
  plural: 'modalityaes',
  shortNames: ['ae', 'aes'],
  description: 'A DICOM device of a HospitalSite in the same namespace, and what it may do.',
  spec: specOf(modalityAeSpec, 'The device.', modalityAeRules),
  status: toStructural(modalityAeStatus, 'status'),
  rules: [],
  columns: [
    column('Site', 'string', '.spec.site'),
    column('AE Title', 'string', '.spec.aeTitle'),
    column('Ready', 'string', ready('status')),
    column('Connection', 'string', '.status.connection'),
    column('Active', 'integer', '.status.activeAssociations'),
    column('Last Seen', 'date', '.status.lastSeen'),
    column('Last Refusal', 'string', '.status.lastRefusal.reason'),
    column('Address', 'string', '.status.lastAddress', 'wide'),
    column('Pool', 'string', '.spec.pool', 'wide'),
    column('Message', 'string', ready('message'), 'wide'),
    age,
  ],
};

export function customResourceDefinition(resource: Resource) {
  const { kind, plural, shortNames, description, spec, status, rules, columns } = resource;
  const openAPIV3Schema = {
    description,
    type: 'object',
    required: ['spec'],
    properties: {
      apiVersion: { type: 'string' },
      kind: { type: 'string' },
      metadata: { type: 'object' },
      spec,
      status,
    },
    ...(rules.length > 0 && { 'x-kubernetes-validations': rules }),
  };
  return {
    apiVersion: 'apiextensions.k8s.io/v1',
    kind: 'CustomResourceDefinition',
    metadata: { name: `${plural}.${group}` },
    spec: {
      group,
      scope: 'Namespaced',
      names: { kind, plural, singular: kind.toLowerCase(), shortNames, categories: ['gantry'] },
      versions: [
        {
          name: version,
          served: true,
          storage: true,
          subresources: { status: {} },
          additionalPrinterColumns: columns,
          schema: { openAPIV3Schema },
        },
      ],
    },
  };
}
