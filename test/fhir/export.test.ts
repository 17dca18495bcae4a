import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { sql } from '@gantry/runtime';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { startSite, type TestSite, waitFor } from '../support/index.ts';
import { denial, fhirClient, observation, patient, ref } from './client.ts';

let site: TestSite;
const fhir = fhirClient(() => site);
const approvals = [
  { subject: 'registry', reference: 'Minute 12' },
  { subject: 'former', reference: 'Minute 3', expiresAt: '2020-01-01T00:00:00Z' },
];
const settings = (more = {}) => ({
  spec: { fhir: { bulkExport: { approvals, resourcesPerFile: 2, ...more } } },
});
const as = async (subject: string, scope = 'system/*.read', patient?: string) => ({
  token: await site.token(scope, { subject, patient }),
});

const [a, b, c] = ['a', 'b', 'c'].map((id) => patient({ id }));
const member = [{ entity: ref(a) }, { entity: ref(b), inactive: true }, { entity: ref(c) }];

beforeAll(async () => {
  site = await startSite(settings());
  for (const resource of [
    ...[a, b, c],
    ...['a1', 'a2', 'a3'].map((id) => observation(a, { id })),
    observation(b, { id: 'b1', status: 'preliminary' }),
    observation(c, { id: 'c1' }),
    // Not in the way of treatment, but of an export, whose purpose is unknown.
    denial(c, { id: 'no', decision: 'permit', provision: [{ purpose: [{ code: 'HRESCH' }] }] }),
    { resourceType: 'Organization', id: 'org', name: 'Test Clinic' },
    { resourceType: 'Group', id: 'cohort', type: 'person', membership: 'enumerated', member },
  ]) {
    await fhir.put(resource);
  }
});
afterAll(() => site.stop());

async function kickOff(path: string, options?) {
  const { status, text, headers } = await fhir.get(path, options);
  expect(status, text).toBe(202);
  return new URL(headers.get('content-location')).pathname;
}

const manifestAt = (url: string, options?) =>
  waitFor('the manifest', async () => (await fhir.get(url, options)).body);

async function idsIn({ output }, options?) {
  const ids = [];
  for (const { url, type, count } of output) {
    const { text, headers } = await fhir.get(url, options);
    const resources = text
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(headers.get('content-type')).toBe('application/fhir+ndjson');
    expect(resources.map(({ resourceType }) => resourceType)).toEqual(Array(count).fill(type));
    ids.push(...resources.map(({ id }) => id));
  }
  return ids.sort().join(' ');
}

const exported = async (path: string, options?) =>
  idsIn(await manifestAt(await kickOff(path, options), options), options);

it.each([
  ['Patient/$export', 'a a1 a2 a3 b b1 no'],
  ['Patient/$export?_type=Observation&patient=Patient/b', 'b1'],
  ['Patient/$export?_type=Observation&_typeFilter=Observation%3Fstatus%3Dfinal', 'a1 a2 a3'],
  ['Patient/b/$export', 'b b1'],
  ['Group/cohort/$export?_type=Patient,Observation', 'a a1 a2 a3'],
])('%s holds %s', async (path, expected) => {
  expect(await exported(path)).toBe(expected);
});

it('goes on from the transactionTime of the last export', async () => {
  const { transactionTime } = await manifestAt(await kickOff('Patient/$export'));
  await fhir.put({ ...b, gender: 'other' });
  expect(await exported(`Patient/$export?_since=${transactionTime}`)).toBe('b');
});

it('exports the system only with an approval that is in force', async () => {
  for (const options of [undefined, await as('former')]) {
    expect((await fhir.get('$export', options)).status).toBe(403);
  }
  expect(await exported('$export?_type=Organization,Patient', await as('registry'))).toBe(
    'a b org',
  );
  const { entry } = await fhir.eventually(
    'AuditEvent?code=export&agent=registry&patient=a',
    (one) => one.entry,
  );
  expect(entry[0].resource.outcome.detail).toEqual([{ text: 'approved: Minute 12' }]);
});

it("keeps to the token's types and patient", async () => {
  expect(await exported('Patient/$export', await as('x', 'system/Patient.r'))).toBe('a b');
  const own = await as('c', 'patient/*.read', 'c');
  expect(await exported('Patient/$export', own)).toBe('c c1 no');
  for (const path of [
    'Patient/$export?patient=Patient/a',
    'Patient/a/$export',
    'Group/cohort/$export',
  ]) {
    expect((await fhir.get(path, own)).status, path).toBe(403);
  }
});

it('is only for its requester', async () => {
  const url = await kickOff('Patient/$export', await as('one'));
  const { output } = await manifestAt(url, await as('one'));
  for (const stranger of [await as('two'), await as('one', 'system/Encounter.read')]) {
    for (const [method, path] of [
      ['GET', url],
      ['GET', output[0].url],
      ['DELETE', url],
    ]) {
      expect((await fhir.send(method, path, undefined, stranger)).status).toBe(403);
    }
  }
});

it('withholds a finished file once one of its patients has said no', async () => {
  const { output } = await manifestAt(await kickOff('Patient/b/$export?_type=Patient'));
  const { id } = await fhir.put(denial(b));
  expect((await fhir.get(output[0].url)).status).toBe(403);
  await fhir.ok('DELETE', `Consent/${id}`);
});

it.each([
  '_outputFormat=csv',
  '_type=Spaceship',
  '_type=Organization',
  '_since=soon',
  '_typeFilter=Patient%3F_count%3D%00',
  '_typeFilter=Patient%3Fx%3D1',
])('refuses %s', async (query) =>
  expect((await fhir.get(`Patient/$export?${query}`)).status).toBe(400),
);

it('goes on after a crash in the middle, with each resource once', async () => {
  // With the files' table locked, the worker stops after writing its first blob.
  const url = await site.database('fhir-api').transaction(async (transaction) => {
    await transaction.query(sql`LOCK TABLE export_files IN SHARE MODE`);
    const started = await kickOff('Patient/$export?_type=Patient,Observation');
    await waitFor('the first blob', () => blobsOf(started).length > 0);
    expect((await fhir.get(started)).status).toBe(202);
    await site.kill();
    return started;
  });
  await site.start();
  expect(await idsIn(await manifestAt(url))).toBe('a a1 a2 a3 b b1');
});

it('removes the files when it is cancelled, and when it expires', async () => {
  const cancelled = await kickOff('Patient/$export');
  await manifestAt(cancelled);
  expect(blobsOf(cancelled)).not.toEqual([]);
  expect((await fhir.send('DELETE', cancelled)).status).toBe(202);
  await site.configure(settings({ retentionSeconds: 1 }));
  for (const url of [cancelled, await kickOff('Patient/$export')]) {
    await waitFor('the end of the export', async () => (await fhir.get(url)).status === 404);
    await waitFor('its files to go', () => blobsOf(url).length === 0);
  }
});

function blobsOf(url: string) {
  const id = url.split('/').at(-1);
  const files = readdirSync(join(site.data, 'blobs'), { recursive: true });
  return files.filter((file) => file.includes(id) && file.endsWith('.ndjson'));
}
