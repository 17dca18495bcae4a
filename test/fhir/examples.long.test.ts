import { afterAll, beforeAll, expect, it } from 'vitest';
import { startSite, type TestSite } from '../support/index.ts';
import { fhirClient } from './client.ts';
import { examples } from './official-examples.ts';

let site: TestSite;
const fhir = fhirClient(() => site);
beforeAll(async () => {
  site = await startSite();
});
afterAll(() => site.stop());

// AuditEvents are read-only, and the Subscriptions name topics and endpoints of example.org.
const onlyValidated = ['AuditEvent', 'Subscription'];
// Some of the examples are Consents that deny access to the others.
const headers = { 'x-break-the-glass-reason': 'Comparing the examples' };

/** Numbers become their text, so that 1.50 and 1.5 differ. */
function comparable(text: string) {
  const quoted = text.replace(/"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g, (token) =>
    token.startsWith('"') ? token : `{"number":"${token}"}`,
  );
  const { meta: { versionId: _version, lastUpdated: _time, ...meta } = {}, ...rest } =
    JSON.parse(quoted);
  return { ...rest, meta };
}

it('takes each official example, and returns it equal through JSON and through XML', async () => {
  const stored = examples.filter(({ type }) => !onlyValidated.includes(type));
  const patientsFirst = stored.toSorted((a, b) => (b.type === 'Patient') - (a.type === 'Patient'));
  for (const { file, text, resource, type } of patientsFirst) {
    const path = `${type}/${resource.id}`;
    const xml = await fhir.send('PUT', `${path}?_format=xml`, text, { headers });
    expect.soft(xml.status, `${file}: ${xml.text.slice(0, 400)}`).toBe(201);
    if (xml.status !== 201) continue;
    const asXml = { headers: { ...headers, 'content-type': 'application/fhir+xml' } };
    const throughXml = await fhir.send('PUT', path, xml.text, asXml);
    const throughJson = await fhir.get(`${path}/_history/1`, { headers });
    expect.soft(comparable(throughJson.text), file).toEqual(comparable(text));
    expect.soft(comparable(throughXml.text), file).toEqual(comparable(text));
  }
  expect(stored.length).toBeGreaterThan(300);
}, 300_000);

it('finds no error in the examples that it does not store', async () => {
  for (const { file, text, type } of examples.filter(({ type }) => onlyValidated.includes(type))) {
    const { issue } = await fhir.ok('POST', `${type}/$validate`, text);
    expect(
      issue.filter(({ severity }) => severity === 'error'),
      file,
    ).toEqual([]);
  }
});

const period = { start: '2024-03-02', end: '2024-03-01' };
const script = {
  status: 'generated',
  div: '<div xmlns="http://www.w3.org/1999/xhtml"><script>1</script></div>',
};
it.each([
  ['Patient-example', { nickname: 'x' }, 400, 'Patient.nickname'],
  ['Patient-example', { name: { family: 'x' } }, 400, 'Patient.name'],
  ['Patient-example', { name: [{ given: [''] }] }, 400, 'Patient.name[0].given[0]'],
  ['Patient-example', { active: 'true' }, 400, 'Patient.active'],
  ['Patient-example', { birthDate: '1974-13-25' }, 400, 'Patient.birthDate'],
  ['Patient-example', { deceasedDateTime: '2020' }, 400, 'Patient.deceasedDateTime'],
  ['Patient-example', { contact: [{ gender: 'male' }] }, 422, 'Patient.contact[0]'],
  ['Patient-example', { extension: [{ url: 'urn:x' }] }, 422, 'Patient.extension[0]'],
  ['Patient-example', { text: script }, 422, 'Patient.text.div'],
  ['Encounter-home', { status: 'finished' }, 422, 'Encounter.status'],
  ['Encounter-home', { actualPeriod: period }, 422, 'Encounter.actualPeriod'],
  ['Encounter-home', { location: undefined }, 422, 'Encounter'],
  ['Observation-example', { code: undefined }, 422, 'Observation.code'],
  ['Observation-example', { dataAbsentReason: { text: 'x' } }, 422, 'Observation'],
  [
    'Observation-example',
    { effectiveDateTime: '2024-03-09T10:00:00' },
    400,
    'Observation.effectiveDateTime',
  ],
  ['Observation-example', { subject: { reference: 'Encounter/1' } }, 422, 'Observation.subject'],
  [
    'Observation-example',
    { referenceRange: [{ age: { low: { value: 9 }, high: { value: 2 } }, text: 'x' }] },
    422,
    'Observation.referenceRange[0].age',
  ],
  ['ImagingStudy-example', { series: [{ uid: '1.2' }] }, 422, 'ImagingStudy.series[0].modality'],
  ['Condition-example', { clinicalStatus: { text: 'x' } }, 422, 'Condition.clinicalStatus'],
])('refuses %s with %j: %i at %s', async (name, change, status, path) => {
  const { resource, type } = examples.find(({ file }) => file === `${name}.json`);
  const answer = await fhir.send('POST', type, { ...resource, ...change });
  expect([answer.status, answer.body.issue[0].expression]).toEqual([status, [path]]);
});
