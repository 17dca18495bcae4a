// Walks every HTTP route of every service, as the running site lists them.
import { createPrivateKey, sign } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DataSet, SopClass, TransferSyntax, writeDicom } from '@gantry/dicom';
import { EVERY_SCOPE, patientResourceId } from '@gantry/runtime';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { startSite, type TestSite, waitFor } from '../support/index.ts';
import { denial, fhirClient, observation, ref, sendHl7 } from './client.ts';
import { subscription } from './receiver.ts';

let site: TestSite;
const fhir = fhirClient(() => site);

/** Is in the patient's name, ID, results and pixels, and in no request of the walk. */
const MARK = 'MARKED';
const [STUDY, SERIES, INSTANCE] = ['1.2.3.1', '1.2.3.1.1', '1.2.3.1.1.1'];
const subject = { resourceType: 'Patient', id: patientResourceId({ issuer: '', id: `${MARK}1` }) };

/** A route may be public only by being named here. */
const PUBLIC = [
  '/',
  '/.well-known/smart-configuration',
  '/console/script.js',
  '/console/settings.json',
  '/console/style.css',
  '/fhir/r5/.well-known/jwks.json',
  '/fhir/r5/.well-known/smart-configuration',
  '/fhir/r5/metadata',
  '/messaging/conformance.xml',
  '/v1/openapi.json',
];

let requests: { method: string; path: string; access: unknown; url: string }[];

async function storeImage() {
  const dataSet = DataSet.of({
    SOPClassUID: SopClass.SecondaryCaptureImageStorage,
    SOPInstanceUID: INSTANCE,
    StudyInstanceUID: STUDY,
    SeriesInstanceUID: SERIES,
    AccessionNumber: 'A1',
    Modality: 'OT',
    PatientID: `${MARK}1`,
    PatientName: `${MARK}^ALPHA`,
    SeriesDescription: MARK,
    ...{ Rows: 1, Columns: 6, SamplesPerPixel: 1, PhotometricInterpretation: 'MONOCHROME2' },
    ...{ BitsAllocated: 8, BitsStored: 8, HighBit: 7, PixelRepresentation: 0 },
    PixelData: Buffer.from(MARK),
  });
  const file = writeDicom({ dataSet, transferSyntax: TransferSyntax.ExplicitVRLittleEndian });
  const parts = ['--b\r\nContent-Type: application/dicom\r\n\r\n', file, '\r\n--b--'];
  const headers = { 'content-type': 'multipart/related; type="application/dicom"; boundary=b' };
  await fhir.ok(
    'POST',
    '/dicomweb/studies',
    Buffer.concat(parts.map((part) => Buffer.from(part))),
    { headers },
  );
}

/** Real values for the routes' parameters, so that a missing check would have something to leak. */
async function fillRecord() {
  const order = `OBR|1|P1||CT^${MARK}${'|'.repeat(14)}A1||||||CT`;
  await sendHl7(
    site,
    'ORM^O01',
    `PID|||${MARK}1||${MARK}^ALPHA`,
    'ORC|NW|P1',
    order,
    `ZDS|${STUDY}`,
  );
  await storeImage();
  await fhir.eventually(`ImagingStudy?patient=${subject.id}`, ({ total }) => total === 1);
  const shared = { id: subject.id };
  await fhir.put(observation(subject, { ...shared, valueString: MARK }));
  await fhir.put(denial(subject, { ...shared, decision: 'permit', category: [{ text: MARK }] }));
  const member = [{ entity: ref(subject) }];
  await fhir.put({
    resourceType: 'Group',
    ...shared,
    name: MARK,
    type: 'person',
    membership: 'enumerated',
    member,
  });
  await fhir.put(
    subscription('study-available', 'http://127.0.0.1/', { ...shared, status: 'off', name: MARK }),
  );
  const exportUrl = (await fhir.get('Patient/$export')).headers.get('content-location');
  await waitFor('the export', async () => (await fhir.get(exportUrl)).status === 200);
  const { entry } = await fhir.eventually(
    `AuditEvent?patient=${subject.id}`,
    (bundle) => bundle.entry,
  );
  return { exportId: exportUrl.split('/').at(-1), eventId: entry[0].resource.id };
}

beforeAll(async () => {
  site = await startSite();
  const { exportId, eventId } = await fillRecord();
  const valuesOf = (url: string, name: string) => {
    if (name === 'type') return ['Patient', 'Observation'];
    if (name === 'file') return ['0.ndjson'];
    if (url.includes('_exports')) return [exportId];
    if (/AuditEvent\/|audit-events/.test(url)) return [eventId];
    if (/^\/(fhir|portal)/.test(url)) return [name === 'version' ? '1' : subject.id];
    const known = { study: STUDY, series: SERIES, instance: INSTANCE, accession: 'A1' };
    return [Object.entries(known).find(([word]) => name.toLowerCase().includes(word))?.[1] ?? '1'];
  };
  const listed = await (await fetch(new URL('/routes', site.endpoints.metrics))).json();
  requests = listed.flatMap((route) => {
    let paths = [route.url.replace('*', '7FE00010')];
    for (const [parameter, name] of route.url.matchAll(/:(\w+)/g)) {
      paths = paths.flatMap((path) =>
        valuesOf(route.url, name).map((value) => path.replace(parameter, value)),
      );
    }
    return paths.map((path) => ({ ...route, path }));
  });
});
afterAll(() => site.stop());

function tokenFor(audience: string) {
  const encode = (part) => Buffer.from(JSON.stringify(part)).toString('base64url');
  const claims = { iss: 'gantry', aud: audience, sub: 'walker', scope: EVERY_SCOPE, exp: 4e9 };
  const signed = `${encode({ alg: 'ES256' })}.${encode(claims)}`;
  const key = createPrivateKey(readFileSync(join(site.data, 'token-key.pem')));
  const signature = sign('sha256', Buffer.from(signed), { key, dsaEncoding: 'ieee-p1363' });
  return `${signed}.${signature.toString('base64url')}`;
}

/** A body that would change or return the marked record, if it were let through. */
function bodyFor({ method, path }) {
  const [, type = ''] = /^\/fhir\/r5\/?(\w*)/.exec(path) ?? [];
  if (method === 'PATCH')
    return path.startsWith('/portal') ? undefined : [{ op: 'add', path: '/language', value: 'en' }];
  if (method !== 'POST' && method !== 'PUT') return undefined;
  if (path === '/fhir/r5') {
    return {
      resourceType: 'Bundle',
      type: 'batch',
      entry: [{ request: { method: 'GET', url: `Patient/${subject.id}` } }],
    };
  }
  if (path.startsWith('/portal')) return denial(subject);
  if (/_search|\$/.test(path)) return undefined;
  return type === 'Patient' ? subject : observation(subject, { id: subject.id });
}

async function walk(token: string | null, among = requests) {
  const answers = [];
  for (const request of among.filter(({ access }) => access !== 'public')) {
    const { method, path, access } = request;
    const isConditional =
      /^\/fhir\/r5\/\w+$/.test(path) && !['GET', 'HEAD', 'POST'].includes(method);
    const url = isConditional ? `${path}?_id=${subject.id}` : path;
    const { status, text } = await fhir.send(method, url, bodyFor(request), { token });
    answers.push({ name: `${method} ${url}`, status, access, leaks: text.includes(MARK) });
  }
  return answers;
}

const names = (answers) => answers.map(({ name, status }) => `${name} ${status}`);

it('lists routes of every HTTP service, each with a rule, and no others as public', async () => {
  const prefixes = new Set(requests.map(({ url }) => url.split('/')[1]));
  expect([...prefixes]).toEqual(
    expect.arrayContaining([
      'fhir',
      'portal',
      'v1',
      'dicomweb',
      'archive',
      'worklist',
      'messaging',
    ]),
  );
  expect(requests.filter(({ access }) => !access)).toEqual([]);
  const open = requests.filter(({ access }) => access === 'public');
  expect([...new Set(open.map(({ url }) => url))].sort()).toEqual(PUBLIC);
  for (const { path } of open)
    expect((await fhir.get(path, { token: null })).text).not.toContain(MARK);
});

it('finds the marked record in many places with a token that may see it', async () => {
  const answers = await walk(
    tokenFor('gantry'),
    requests.filter(({ method }) => method === 'GET'),
  );
  const services = answers.filter(({ leaks }) => leaks).map(({ name }) => name.split('/')[1]);
  expect(services.length).toBeGreaterThan(25);
  expect(services).toEqual(expect.arrayContaining(['fhir', 'dicomweb', 'messaging']));
});

it.each([
  ['no token', () => null],
  ['a token for another audience', () => tokenFor('another-server')],
])('answers 401 to %s', async (_name, token) => {
  const answers = await walk(token());
  expect(names(answers.filter(({ status, leaks }) => status !== 401 || leaks))).toEqual([]);
});

it('refuses too small a scope', async () => {
  const answers = await walk(await site.token('openid user/Location.read', { subject: 'walker' }));
  expect(names(answers.filter(({ leaks }) => leaks))).toEqual([]);
  const passed = answers
    .filter(({ status }) => status < 400 || status >= 500)
    .map(({ name }) => name);
  // An index, searches that are limited to the token's types, and a batch whose entries are refused.
  const harmless = /^\w+ (\/v1|\/fhir\/r5(\/_search|\/_history)?)$/;
  expect(passed.filter((name) => !harmless.test(name))).toEqual([]);
});

it("gives another patient's token nothing, and lets it change nothing", async () => {
  const state = () => fhir.all('_history');
  const before = await state();
  const answers = await walk(
    await site.token('patient/*.*', { patient: 'another', subject: 'walker' }),
  );
  expect(names(answers.filter(({ status, leaks }) => leaks || status >= 500))).toEqual([]);
  // Frames and thumbnails carry no text to look for.
  const named = answers.filter(({ name }) =>
    /^\w+ \/dicomweb\/studies\/.*(frames|bulk|rendered|thumbnail)/.test(name),
  );
  expect(names(named.filter(({ status }) => status < 400))).toEqual([]);
  expect(await state()).toEqual(before);
});

it('enforces a denying Consent on DICOMweb too', async () => {
  await fhir.put(denial(subject));
  await waitFor(
    'the archive to hear of it',
    async () => (await fhir.get(`/dicomweb/studies/${STUDY}/metadata`)).status === 403,
  );
  const clinical = requests.filter(
    ({ method, url }) => method === 'GET' && url.startsWith('/dicomweb'),
  );
  expect(names((await walk(site.endpoints.token, clinical)).filter(({ leaks }) => leaks))).toEqual(
    [],
  );
});
