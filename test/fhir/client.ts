import { randomUUID } from 'node:crypto';
import { MllpClient } from '@gantry/hl7';
import { expect } from 'vitest';
import { type TestSite, waitFor } from '../support/index.ts';

export const BASE = '/fhir/r5';

interface Options {
  token?: string | null;
  headers?: Record<string, string>;
}

/** A FHIR client of a test site. A body that is not a string is sent as JSON. */
export function fhirClient(site: () => TestSite) {
  async function send(method: string, path: string, body?: unknown, options: Options = {}) {
    const type = method === 'PATCH' ? 'application/json-patch+json' : 'application/fhir+json';
    const response = await site().fetch(/^(http|\/)/.test(path) ? path : `${BASE}/${path}`, {
      method,
      token: options.token,
      headers: { ...(body !== undefined && { 'content-type': type }), ...options.headers },
      body: typeof body === 'string' || body instanceof Uint8Array ? body : JSON.stringify(body),
    });
    const text = await response.text();
    const isJson = /[/+]json/.test(response.headers.get('content-type') ?? '') && text;
    const { status, headers } = response;
    return { status, headers, text, body: isJson ? JSON.parse(text) : undefined };
  }

  async function ok(...request: Parameters<typeof send>) {
    const { status, text, body } = await send(...request);
    expect(status, `${request[0]} ${request[1]}: ${text}`).toBeLessThan(300);
    return body;
  }

  const get = (path: string, options?: Options) => send('GET', path, undefined, options);
  const read = (path: string, options?: Options) => ok('GET', path, undefined, options);

  /** The resources of every page. */
  async function all(path: string, options?: Options) {
    const resources = [];
    for (let url = path; url; ) {
      const bundle = await read(url, options);
      resources.push(...(bundle.entry ?? []).flatMap((entry) => entry.resource ?? []));
      url = bundle.link.find(({ relation }) => relation === 'next')?.url;
    }
    return resources;
  }

  return {
    send,
    ok,
    get,
    read,
    all,
    ids: async (path: string, options?: Options) => (await all(path, options)).map(({ id }) => id),
    create: (resource, options?: Options) => ok('POST', resource.resourceType, resource, options),
    put: (resource, options?: Options) =>
      ok('PUT', `${resource.resourceType}/${resource.id}`, resource, options),
    /** The resource, once it exists and meets a condition. */
    eventually: (path: string, holds = (_resource) => true) =>
      waitFor(path, async () => {
        const { status, body } = await get(path);
        return status === 200 && holds(body) && body;
      }),
  };
}

export const ref = ({ resourceType, id }) => ({ reference: `${resourceType}/${id}` });

export const patient = (more = {}) => ({
  resourceType: 'Patient',
  id: randomUUID(),
  name: [{ family: 'TEST', given: ['ALPHA'] }],
  ...more,
});

export const observation = (subject, more = {}) => ({
  resourceType: 'Observation',
  id: randomUUID(),
  status: 'final',
  code: { coding: [{ system: 'http://loinc.org', code: '2160-0' }] },
  subject: ref(subject),
  ...more,
});

export const encounter = (subject, more = {}) => ({
  resourceType: 'Encounter',
  id: randomUUID(),
  status: 'planned',
  subject: ref(subject),
  ...more,
});

export const denial = (subject, more = {}) => ({
  resourceType: 'Consent',
  id: randomUUID(),
  status: 'active',
  decision: 'deny',
  subject: ref(subject),
  ...more,
});

/** Publishes events as another service would, in this order. */
export function publish(site: TestSite, ...events: [type: string, payload: object][]) {
  return site.database('storescp').transaction(async (transaction) => {
    for (const [type, payload] of events) transaction.publish(type, 'test', payload);
  });
}

export function seriesStored(identity, studyUid: string, series: number, more = {}) {
  const { version = 1, instances = 2, orderId = '', modality = 'CT' } = more;
  return {
    version,
    patient: { identity, name: 'TEST^BETA', birthDate: '19700203', sex: 'F' },
    study: {
      studyInstanceUid: studyUid,
      accessionNumber: 'A100',
      description: `as of version ${version}`,
      startedAt: new Date('2024-03-09T09:00:00Z'),
      referringPhysicianName: 'TEST^REFERRER',
      orderId,
      encounterId: '',
    },
    series: {
      seriesInstanceUid: `${studyUid}.${series}`,
      number: series,
      modality,
      description: '',
      bodyPart: 'KNEE',
      laterality: 'L',
      callingAeTitle: 'CT01',
      instances: Array.from({ length: instances }, (_, index) => ({
        sopInstanceUid: `${studyUid}.${series}.${index + 1}`,
        sopClassUid: '1.2.840.10008.5.1.4.1.1.2',
        number: index + 1,
      })),
    },
  };
}

/** Sends one message, given as its type and its segments after MSH, and expects AA. */
export async function sendHl7(site: TestSite, type: string, ...segments: string[]) {
  const control = randomUUID().slice(0, 18);
  const header = `MSH|^~\\&|RIS|TEST|GANTRY|TEST|20240309100000||${type}|${control}|P|2.5.1`;
  const client = new MllpClient(site.endpoints.hl7);
  try {
    expect((await client.send(`${[header, ...segments].join('\r')}\r`)).code).toBe('AA');
  } finally {
    await client.close();
  }
}
