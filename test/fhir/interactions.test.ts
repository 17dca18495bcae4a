import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startSite, type TestSite } from '../support/index.ts';
import { fhirClient, observation, patient, ref } from './client.ts';

let site: TestSite;
const fhir = fhirClient(() => site);
beforeAll(async () => {
  site = await startSite();
});
afterAll(() => site.stop());

const withMrn = (value: string, more = {}) =>
  patient({ identifier: [{ system: 'urn:oid:1.2.3', value }], ...more });
const headers = (values) => ({ headers: values });

describe('a resource', () => {
  it('is created, read, updated, deleted and found in its history', async () => {
    const created = await fhir.send('POST', 'Patient', patient({ id: 'ignored' }));
    const path = `Patient/${created.body.id}`;
    expect(created.status).toBe(201);
    expect(created.body.id).not.toBe('ignored');
    expect(created.headers.get('location')).toBe(
      `${site.endpoints.http}/fhir/r5/${path}/_history/1`,
    );

    const read = await fhir.get(path);
    expect(Object.fromEntries(read.headers)).toMatchObject({
      etag: 'W/"1"',
      'cache-control': 'private, max-age=0, must-revalidate',
      'content-type': 'application/fhir+json; charset=utf-8',
      'last-modified': new Date(read.body.meta.lastUpdated).toUTCString(),
      ratelimit: expect.stringMatching(/r=\d+/),
      traceparent: expect.stringMatching(/^00-/),
    });

    expect((await fhir.put({ ...read.body, gender: 'other' })).meta.versionId).toBe('2');
    expect((await fhir.send('DELETE', path)).status).toBe(204);
    expect((await fhir.send('DELETE', path)).status).toBe(204);
    expect((await fhir.get(path)).status).toBe(410);
    expect(await fhir.ids(`Patient?_id=${created.body.id}`)).toEqual([]);
    expect(await fhir.read(`${path}/_history/1`)).toEqual(read.body);
    expect((await fhir.get(`${path}/_history/3`)).status).toBe(410);
    expect((await fhir.get(`${path}/_history/4`)).status).toBe(404);

    expect((await fhir.send('PUT', path, read.body)).status).toBe(201);
    const { entry } = await fhir.read(`${path}/_history`);
    expect(entry.map(({ request }) => request.method)).toEqual(['PUT', 'DELETE', 'PUT', 'POST']);
  });

  it('pages through the history of a type and of the system', async () => {
    const first = await fhir.put({ resourceType: 'Location', id: 'ward', name: '1' });
    const second = await fhir.put({ ...first, name: '2' });
    await fhir.put({ ...first, name: '3' });
    const names = async (path) => (await fhir.all(path)).map(({ name }) => name);
    expect(await names('Location/_history?_count=1')).toEqual(['3', '2', '1']);
    expect(await names(`_history?_since=${second.meta.lastUpdated}`)).toEqual(['3', '2']);
    expect(await names(`Location/ward/_history?_at=${second.meta.lastUpdated}`)).toEqual(['2']);
  });

  it('honours If-None-Match, If-Modified-Since and If-Match', async () => {
    const stored = await fhir.put(patient());
    const path = `Patient/${stored.id}`;
    const read = async (values) => (await fhir.get(path, headers(values))).status;
    const write = async (values) => (await fhir.send('PUT', path, stored, headers(values))).status;
    expect(await read({ 'if-none-match': 'W/"1"' })).toBe(304);
    expect(await read({ 'if-none-match': 'W/"7"' })).toBe(200);
    expect(await read({ 'if-modified-since': 'Fri, 01 Jan 2100 00:00:00 GMT' })).toBe(304);
    expect(await write({ 'if-none-match': '*' })).toBe(412);
    const racing = await Promise.all([1, 2, 3].map(() => write({ 'if-match': 'W/"1"' })));
    expect(racing.sort()).toEqual([200, 409, 409]);
    expect(
      (await fhir.send('DELETE', path, undefined, headers({ 'if-match': '"1"' }))).status,
    ).toBe(409);
  });

  it('is patched, and stays as it was when the patch fails', async () => {
    const path = `Patient/${(await fhir.put(patient())).id}`;
    const rename = { op: 'replace', path: '/name/0/given/0', value: 'BETA' };
    const statusOf = async (...operations) => (await fhir.send('PATCH', path, operations)).status;
    expect(await statusOf(rename, { op: 'test', path: '/name/0/family', value: 'X' })).toBe(422);
    expect(await statusOf({ op: 'add', path: '/gender', value: 'robot' })).toBe(422);
    expect(await statusOf({ op: 'replace', path: '/id', value: 'other' })).toBe(422);
    expect(await statusOf({ op: 'shred', path: '/name' })).toBe(400);
    expect(await fhir.ok('PATCH', path, [rename])).toMatchObject({
      meta: { versionId: '2' },
      name: [{ given: ['BETA'] }],
    });
  });

  it('is written by condition, once, however many ask together', async () => {
    const condition = 'identifier=urn:oid:1.2.3|C1';
    const create = () =>
      fhir.send('POST', 'Patient', withMrn('C1'), headers({ 'if-none-exist': condition }));
    const answers = await Promise.all([create(), create(), create()]);
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 200, 201]);

    const path = `Patient?${condition}`;
    const updated = await fhir.ok('PUT', path, withMrn('C1', { id: undefined, gender: 'male' }));
    expect(updated).toMatchObject({ id: answers[0].body.id, meta: { versionId: '2' } });
    expect(
      (await fhir.ok('PATCH', path, [{ op: 'remove', path: '/gender' }])).gender,
    ).toBeUndefined();
    const twin = await fhir.create(withMrn('C1'));
    expect((await create()).status).toBe(412);
    expect((await fhir.send('DELETE', path)).status).toBe(412);
    await fhir.ok('DELETE', `Patient?_id=${twin.id}`);
    expect(await fhir.ids(path)).toEqual([updated.id]);
    expect((await fhir.send('DELETE', 'Patient')).status).toBe(400);
  });

  it('keeps its decimals exactly, in JSON and in XML', async () => {
    const body = `{"resourceType":"Observation","status":"final","code":{"text":"x"},
      "valueQuantity":{"value":1.50},"referenceRange":[{"high":{"value":0.1000000000000000055}}]}`;
    const path = `Observation/${(await fhir.ok('POST', 'Observation', body)).id}`;
    expect((await fhir.get(path)).text).toMatch(/"value":1\.50}.*"value":0\.1000000000000000055}/);
    const xml = await fhir.get(path, headers({ accept: 'application/fhir+xml' }));
    expect(xml.text).toContain('<valueQuantity><value value="1.50"/></valueQuantity>');
  });

  it('is read from UTF-8 with a byte-order mark and from UTF-16, but not from Latin-1', async () => {
    const json = JSON.stringify(patient({ name: [{ family: 'TÉST' }] }));
    for (const encoding of ['utf8', 'utf16le']) {
      const stored = await fhir.ok('POST', 'Patient', Buffer.from(`\uFEFF${json}`, encoding));
      expect(stored.name).toEqual([{ family: 'TÉST' }]);
    }
    expect((await fhir.send('POST', 'Patient', Buffer.from(json, 'latin1'))).text).toContain(
      'UTF-8',
    );
  });
});

describe('a refusal', () => {
  it.each([
    ['GET', 'Patient/nobody', undefined, {}, 404],
    ['GET', 'Spaceship/1', undefined, {}, 404],
    ['GET', '/fhir/r4/Patient', undefined, {}, 404],
    ['GET', 'Patient/1/$nothing', undefined, {}, 404],
    ['GET', 'Patient?patinet=1', undefined, {}, 400],
    ['GET', 'Patient?_cursor=abc', undefined, {}, 400],
    ['GET', 'Patient?name=%00', undefined, {}, 400],
    ['GET', 'Patient', undefined, { accept: 'text/csv' }, 406],
    ['POST', 'Patient', '{"resourceType":', {}, 400],
    ['POST', 'Patient', '['.repeat(5000), {}, 400],
    ['POST', 'Patient', { resourceType: 'Group' }, {}, 400],
    ['POST', 'Patient', 'a,b', { 'content-type': 'text/csv' }, 415],
    ['PUT', 'Patient/a', patient({ id: 'b' }), {}, 400],
    ['POST', 'AuditEvent', { resourceType: 'AuditEvent' }, {}, 405],
    ['DELETE', 'AuditEvent/1', undefined, {}, 405],
    ['DELETE', 'Endpoint/dicomweb', undefined, {}, 405],
  ])('of %s %s is an OperationOutcome (case %#)', async (method, path, body, values, status) => {
    const answer = await fhir.send(method, path, body, headers(values));
    expect([answer.status, answer.body.resourceType]).toEqual([status, 'OperationOutcome']);
  });

  it('comes in XML when that is asked for, even without a token', async () => {
    const { status, text } = await fhir.get('Patient?_format=xml', { token: null });
    expect([status, text]).toEqual([401, expect.stringContaining('<code value="login"/>')]);
  });

  it('is a problem outside /fhir', async () => {
    const { status, headers } = await fhir.get('/v1/charge-records');
    expect([status, headers.get('content-type')]).toEqual([
      400,
      expect.stringContaining('problem+json'),
    ]);
  });

  it('keeps a summary from being written back', async () => {
    const summary = await fhir.read(`Patient/${(await fhir.put(patient())).id}?_summary=true`);
    expect((await fhir.send('PUT', `Patient/${summary.id}`, summary)).status).toBe(422);
  });
});

it('$validate reports faults and stores nothing', async () => {
  const resource = withMrn('V1', { birthDate: '2023-02-29' });
  const parameters = { resourceType: 'Parameters', parameter: [{ name: 'resource', resource }] };
  const { issue } = await fhir.ok('POST', 'Patient/$validate', parameters);
  expect(issue).toMatchObject([{ severity: 'error', expression: ['Patient.birthDate'] }]);
  const good = await fhir.ok('POST', 'Patient/%24validate', withMrn('V1'));
  expect(good.issue).toMatchObject([{ severity: 'information' }]);
  expect(await fhir.ids('Patient?identifier=V1')).toEqual([]);
});

describe('a Bundle', () => {
  const bundle = (type, ...entry) => ({ resourceType: 'Bundle', type, entry });
  const post = (resource, fullUrl?, more = {}) => ({
    fullUrl,
    resource,
    request: { method: 'POST', url: resource.resourceType, ...more },
  });
  const statuses = ({ entry }) => entry.map(({ response }) => Number.parseInt(response.status, 10));

  it('of type transaction links its entries, and reads after it writes', async () => {
    const [url, twin] = [`urn:uuid:${randomUUID()}`, `urn:uuid:${randomUUID()}`];
    const old = await fhir.put(withMrn('T0'));
    const about = (reference) => observation(old, { subject: { reference } });
    const once = { ifNoneExist: 'identifier=T1' };
    const patch = btoa(JSON.stringify([{ op: 'add', path: '/gender', value: 'male' }]));
    const answer = await fhir.ok(
      'POST',
      '',
      bundle(
        'transaction',
        { request: { method: 'GET', url: 'Observation?patient.identifier=T1' } },
        post(about(url)),
        post(about(twin)),
        post(about('Patient?identifier=T0')),
        post(withMrn('T1'), url, once),
        post(withMrn('T1'), twin, once),
        {
          resource: {
            resourceType: 'Binary',
            contentType: 'application/json-patch+json',
            data: patch,
          },
          request: { method: 'PATCH', url: `Patient/${old.id}` },
        },
      ),
    );
    const resources = answer.entry.map(({ resource }) => resource);
    expect(statuses(answer)).toEqual([200, 201, 201, 201, 201, 200, 200]);
    expect(resources[0].total).toBe(2);
    expect(resources.slice(1, 4).map(({ subject }) => subject)).toEqual(
      [resources[4], resources[4], old].map(ref),
    );
    expect(resources[6].gender).toBe('male');
  });

  it('of type transaction stores nothing when an entry fails, and names the entry', async () => {
    const broken = observation(patient(), { status: 'done' });
    const { status, body } = await fhir.send(
      'POST',
      '',
      bundle('transaction', post(withMrn('T2')), post(broken)),
    );
    expect([status, body.issue[0].expression]).toEqual([422, ['Bundle.entry[1].resource.status']]);
    expect(await fhir.ids('Patient?identifier=T2')).toEqual([]);
  });

  it('of type batch answers each entry alone', async () => {
    const entries = [
      post(patient({ nickname: 'x' })),
      post(withMrn('B1')),
      { request: { method: 'GET', url: 'Patient/nobody' } },
      { request: { method: 'DELETE', url: 'Patient/nobody' } },
    ];
    expect(statuses(await fhir.ok('POST', '', bundle('batch', ...entries)))).toEqual([
      400, 201, 404, 204,
    ]);
    expect(await fhir.ids('Patient?identifier=B1')).toHaveLength(1);
  });
});

it('answers every search parameter and include that the CapabilityStatement lists', async () => {
  const samples = { date: 'ge2024', number: '1', special: '1|1', quantity: 'gt1||mg' };
  const { rest } = await fhir.read('metadata', { token: null });
  for (const { type, searchParam, searchInclude = [] } of rest[0].resource) {
    const queries = [
      ...searchParam.map(({ name, type }) =>
        type === 'composite' ? `${name}:missing=true` : `${name}=${samples[type] ?? 'x'}`,
      ),
      ...searchInclude.map((include) => `_include=${include}`),
    ];
    for (let at = 0; at < queries.length; at += 15) {
      await fhir.read(`${type}?${queries.slice(at, at + 15).join('&')}`);
    }
  }
  expect(rest[0].resource.length).toBeGreaterThan(30);
});
