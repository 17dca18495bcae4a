import { afterAll, beforeAll, expect, it } from 'vitest';
import { startSite, type TestSite } from '../support/index.ts';
import { encounter, fhirClient, observation, patient, ref } from './client.ts';

let site: TestSite;
const fhir = fhirClient(() => site);

const UCUM = 'http://unitsofmeasure.org';
const loinc = (code, display?) => ({ coding: [{ system: 'http://loinc.org', code, display }] });
const quantity = (value, more = {}) => ({
  valueQuantity: { value, system: UCUM, code: 'mg', ...more },
});
const mr = { coding: [{ system: 'http://terminology.hl7.org/CodeSystem/v2-0203', code: 'MR' }] };

const org = { resourceType: 'Organization', id: 'org', name: 'Test Clinic' };
const a = patient({
  id: 'a',
  meta: { profile: ['http://example.org/profiles/one'], tag: [{ system: 'urn:t', code: 'x' }] },
  identifier: [{ type: mr, system: 'urn:oid:1.2.3', value: 'MRN-1' }],
  name: [{ family: 'Tést Robert', given: ['Alpha'] }],
  telecom: [{ system: 'email', value: 'alpha@example.org' }],
  gender: 'female',
  birthDate: '1970-01-01',
  managingOrganization: ref(org),
});
const b = patient({
  id: 'b',
  identifier: [{ value: 'a,b|c' }],
  name: [{ family: 'Testing', given: ['100%'] }],
  gender: 'male',
  birthDate: '1980',
  deceasedDateTime: '2020-01-01',
});
const c = patient({ id: 'c', name: [{ family: 'Sample' }] });
const visit = encounter(a, { id: 'visit', actualPeriod: { start: '2024-03-01' } });
const resources = [
  ...[org, a, b, c, visit],
  { resourceType: 'Location', id: 'berlin', position: { latitude: 52.52, longitude: 13.405 } },
  {
    resourceType: 'ChargeItem',
    id: 'charge',
    status: 'billable',
    code: { text: 'CT' },
    subject: ref(c),
    totalPriceComponent: { type: 'base', factor: 0.8 },
  },
  observation(a, {
    id: 'o1',
    code: loinc('1-8', 'Creatinine'),
    encounter: ref(visit),
    // Already 10 March in Berlin.
    effectiveDateTime: '2024-03-09T23:30:00Z',
    ...quantity(5.4),
  }),
  observation(a, { id: 'o2', effectiveDateTime: '2024-03-09', ...quantity(100, { code: 'g' }) }),
  observation(b, {
    id: 'o3',
    status: 'preliminary',
    effectivePeriod: { start: '2024-03-08', end: '2024-03-12' },
    component: [
      { code: loinc('8480-6'), ...quantity(120) },
      { code: loinc('8462-4'), ...quantity(80) },
    ],
  }),
  observation(c, {
    id: 'o4',
    subject: { identifier: { system: 'urn:oid:1.2.3', value: 'MRN-9' } },
    ...quantity(2, { comparator: '<' }),
  }),
];

beforeAll(async () => {
  site = await startSite({ spec: { timeZone: 'Europe/Berlin' } });
  for (const resource of resources) await fhir.put(resource);
});
afterAll(() => site.stop());

it.each([
  ['Patient?name=test', 'a b'],
  ['Patient?family=ROBERT', 'a'],
  ['Patient?family:exact=Tést Robert', 'a'],
  ['Patient?family:exact=testing', ''],
  ['Patient?name:contains=ampl', 'c'],
  ['Patient?given=%25', ''],
  ['Patient?given=100%25', 'b'],
  ['Patient?phonetic=Rupert', 'a'],
  ['Patient?identifier=urn:oid:1.2.3|MRN-1', 'a'],
  ['Patient?identifier=urn:oid:1.2.3|', 'a'],
  ['Patient?identifier=|MRN-1', ''],
  ['Patient?identifier=|a\\,b\\|c', 'b'],
  [`Patient?identifier:of-type=${mr.coding[0].system}|MR|MRN-1`, 'a'],
  ['Patient?gender=male,female', 'a b'],
  ['Patient?gender=http://hl7.org/fhir/administrative-gender|male', 'b'],
  ['Patient?gender:not=male', 'a c'],
  ['Patient?gender:missing=true', 'c'],
  ['Patient?gender=male&name=sample', ''],
  ['Patient?email=alpha@example.org', 'a'],
  ['Patient?phone=alpha@example.org', ''],
  ['Patient?deceased=false', 'a c'],
  ['Patient?birthdate=1970-01-01', 'a'],
  ['Patient?birthdate=1980-06-01', ''],
  ['Patient?birthdate=ge1980-06-01', 'b'],
  ['Patient?_id=a,c&_tag=urn:t|x', 'a'],
  ['Patient?_profile=http://example.org/profiles/one', 'a'],
  ['Patient?_lastUpdated=lt2020', ''],
  ['Patient?_lastUpdated=gt2020&name=', 'a b c'],
  // Hamburg is 255 km from Berlin.
  ['Location?near=53.551|9.994|260|km', 'berlin'],
  ['Location?near=53.551|9.994|250|km', ''],
  ['ChargeItem?factor-override=lt1', 'charge'],
  ['ChargeItem?factor-override=0.9', ''],
  ['Endpoint?connection-type=dicom-wado-rs', 'dicomweb'],
  [
    'SubscriptionTopic?url:below=https://gantry.health/fhir/SubscriptionTopic/st',
    'study-available',
  ],
  ['Observation?date=2024-03-10', 'o1'],
  ['Observation?date=2024-03-09', 'o2'],
  ['Observation?date=2024-03-10T00:30+01:00', 'o1'],
  ['Observation?date=2024-03', 'o1 o2 o3'],
  ['Observation?date=ne2024-03-09', 'o1 o3'],
  ['Observation?date=gt2024-03-10', 'o3'],
  ['Observation?date=lt2024-03-09', 'o3'],
  ['Observation?date=ge2024-03-10&date=le2024-03-10', 'o1 o3'],
  ['Observation?date=sa2024-03-09', 'o1'],
  ['Observation?date=eb2024-03-10', 'o2'],
  ['Encounter?date=gt2090', 'visit'],
  ['Observation?value-quantity=5', 'o1'],
  ['Observation?value-quantity=5.0', ''],
  ['Observation?value-quantity=1e2', 'o2'],
  ['Observation?value-quantity=ap95', 'o2'],
  ['Observation?value-quantity=gt5.4', 'o2'],
  ['Observation?value-quantity=lt1', 'o4'],
  [`Observation?value-quantity=ge5.4|${UCUM}|mg`, 'o1'],
  ['Observation?value-quantity=100||g', 'o2'],
  ['Observation?code:text=creat', 'o1'],
  ['Observation?component-code-value-quantity=8480-6$gt100', 'o3'],
  ['Observation?component-code-value-quantity=8462-4$gt100', ''],
  ['Observation?subject=Patient/a&code=http://loinc.org|2160-0', 'o2'],
  ['Observation?patient=b', 'o3'],
  ['Observation?subject:Group=a', ''],
  ['Observation?subject:identifier=urn:oid:1.2.3|MRN-9', 'o4'],
  ['Observation?subject.name=testing', 'o3'],
  ['Observation?subject:Patient.identifier=MRN-1', 'o1 o2'],
  ['Observation?encounter.patient.organization.name=test', 'o1'],
  ['Patient?_has:Observation:patient:status=preliminary', 'b'],
  ['Patient/a/Observation?code=1-8', 'o1'],
  ['?_type=Patient,Organization&name=test', 'org a b'],
  ['Observation?_id=o1&_include=Observation:patient', 'o1 a'],
  ['Observation?_id=o1&_include=*', 'o1 a visit'],
  [
    'Observation?_id=o2&_include=Observation:patient&_include:iterate=Patient:organization',
    'o2 a org',
  ],
  ['Patient?_id=a&_revinclude=Observation:subject', 'a o1 o2'],
  ['Patient?_sort=-birthdate&_count=1', 'b a c'],
  ['Patient?_sort=birthdate&_count=1', 'a b c'],
  ['Patient?_sort=-_lastUpdated&_count=2', 'c b a'],
  ['Observation?_sort=status,-date&_count=1', 'o1 o2 o4 o3'],
  ['Patient/a/$everything?_count=1', 'a org visit o1 o2'],
  ['Patient/a/$everything?_type=Observation&start=2024-03-10', 'o1'],
])('%s finds "%s"', async (query, expected) => {
  expect((await fhir.ids(query)).join(' ')).toBe(expected);
});

it.each([
  'Patient?birthdate=yesterday',
  'Patient?birthdate=2023-02-30',
  'Patient?name:below=x',
  'Patient?_sort=height',
  'Patient?_count=-1',
  'Patient?_include=Patient:name',
  'Observation?value-quantity=much',
  'Observation?subject.shoe-size=9',
])('%s is refused', async (query) => {
  expect((await fhir.get(query)).status).toBe(400);
});

it('leaves out an unknown parameter only when asked to, and says so', async () => {
  const headers = { prefer: 'handling=lenient' };
  const bundle = await fhir.read('Patient?gender=male&shoe-size=9', { headers });
  expect(bundle.link[0].url).toMatch(/Patient\?gender=male$/);
  expect(bundle.entry.map(({ search }) => search.mode)).toEqual(['match', 'outcome']);
});

it('searches by POST, counts, and cuts resources down', async () => {
  const headers = { 'content-type': 'application/x-www-form-urlencoded' };
  expect((await fhir.ok('POST', 'Patient/_search', 'name=test&_count=1', { headers })).total).toBe(
    2,
  );
  expect(await fhir.read('Observation?_summary=count')).toSatisfy(
    (one) => one.total === 4 && !one.entry,
  );
  const [cut] = await fhir.all('Observation?_id=o1&_elements=value');
  expect(Object.keys(cut).sort().join()).toBe('code,id,meta,resourceType,status,valueQuantity');
  expect(cut.meta.tag[0].code).toBe('SUBSETTED');
});

it('neither repeats nor skips a resource when others come and go between pages', async () => {
  const add = (id) => fhir.put({ resourceType: 'Location', id, name: id });
  for (const id of ['b', 'c', 'd', 'e']) await add(id);
  const first = await fhir.read('Location?name:missing=false&_sort=name&_count=2');
  await fhir.ok('DELETE', 'Location/b');
  for (const id of ['a1', 'a2']) await add(id);
  expect(await fhir.ids(first.link[1].url)).toEqual(['d', 'e']);
});

it('forgets what a resource no longer says', async () => {
  const stored = await fhir.put({
    resourceType: 'Practitioner',
    id: 'p',
    name: [{ family: 'Old' }],
  });
  await fhir.put({ ...stored, name: [{ family: 'New' }] });
  expect([
    await fhir.ids('Practitioner?name=old'),
    await fhir.ids('Practitioner?name=new'),
  ]).toEqual([[], ['p']]);
});
