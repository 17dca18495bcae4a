import { hospitalSiteSpec, modalityAeSpec } from '@gantry/site';
import { kubeObject } from '../kubernetes/objects.ts';

export const installation = { image: 'gantry:1', imagePullPolicy: 'Never', namespace: 'system' };

export const leastSpec = {
  database: { secretName: 'database' },
  kafka: { brokers: ['kafka:9092'] },
  blobStore: { s3: { bucket: 'images', secretName: 's3' } },
};

export function aSite(spec: object = {}) {
  const parsed = hospitalSiteSpec.parse({ ...leastSpec, ...spec });
  return { namespace: 'imaging', name: 'general', uid: 'site-uid', spec: parsed };
}

export const aDevice = (spec: object = {}) =>
  modalityAeSpec.parse({ site: 'general', aeTitle: 'CT01', ...spec });

/** As the API server would return it. */
export function anObject(name: string, fields: object = {}, metadata: object = {}) {
  const defaults = { namespace: 'imaging', uid: name, resourceVersion: '1', creationTimestamp: '' };
  return kubeObject.parse({ ...fields, metadata: { name, ...defaults, ...metadata } });
}
