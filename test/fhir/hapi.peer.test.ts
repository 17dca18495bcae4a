import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { frame } from '@gantry/hl7';
import { sql } from '@gantry/runtime';
import { afterAll, beforeAll, expect, it } from 'vitest';
import {
  gantry,
  hasSamples,
  peer,
  peerCache,
  pydicomData,
  runOk,
  sharedDirectory,
  startSite,
  type TestSite,
  temporaryDirectory,
  waitFor,
} from '../support/index.ts';
import { fhirClient, observation, patient, sendHl7 } from './client.ts';
import { startReceiver, subscription } from './receiver.ts';

let site: TestSite;
let receiver: Awaited<ReturnType<typeof startReceiver>>;
const fhir = fhirClient(() => site);
beforeAll(async () => {
  const spec = {
    timeZone: 'Europe/Berlin',
    fhir: { subscriptions: { allowedAddresses: ['127.0.0.1'] } },
  };
  [site, receiver] = await Promise.all([startSite({ spec }), startReceiver()]);
});
afterAll(async () => {
  await site.stop();
  receiver.stop();
});

const masterFiles = {
  M02: [
    'MFI|STF||UPD',
    'MFE|MAD|||D1',
    'STF|D1||TEST^DELTA^^^DR||F|19700101|A',
    'PRA|D1||||Radiology',
  ],
  M04: [
    'MFI|CDM||UPD',
    'MFE|MAD|||71045',
    'CDM|71045^Chest^C4||Chest X-ray',
    'PRC|71045||||80&EUR',
  ],
  M08: [
    'MFI|OMA||UPD',
    'MFE|MAD|||K',
    'OM1|1|2823-3^Potassium^LN|NM',
    'OM2|1|mmol/L^^UCUM||||3.5&5.1',
  ],
  M09: ['MFI|OMB||UPD', 'MFE|MAD|||B', 'OM1|1|B^Battery|CWE', 'OM5|1|A^One~B^Two'],
};

const samples = (
  hasSamples ? readdirSync(join(sharedDirectory, 'hl7-samples'), { recursive: true }) : []
)
  .filter((file) => file.endsWith('.hl7'))
  .map((file) => join(sharedDirectory, 'hl7-samples', file))
  .sort();

async function sendSamples() {
  for (const [trigger, segments] of Object.entries(masterFiles)) {
    await sendHl7(site, `MFN^${trigger}`, ...segments);
  }
  // Some samples ask for no acknowledgement, so the wait is for the effect of a last message.
  const last = 'MSH|^~\\&|A|B|C|D|20240309||ADT^A04|1|P|2.5\rPID|||LAST||TEST^OMEGA\rPV1||O\r';
  const socket = connect(site.endpoints.hl7).resume();
  for (const message of [...samples.map((file) => readFileSync(file)), Buffer.from(last)]) {
    socket.write(frame(message));
  }
  await fhir.eventually('Patient?identifier=LAST', ({ total }) => total === 1);
  socket.destroy();
}

/** What each sample makes by itself: sent together, many of them contradict one another. */
async function mappedAlone() {
  if (!hasSamples) return [];
  const { stdout } = await gantry(['hl7', 'explain', '--json', ...samples]);
  const resources = JSON.parse(stdout).flatMap((explained) => explained.resources);
  return [...new Set(resources.map((resource) => JSON.stringify(resource)))];
}

async function sendImages() {
  const directory = join(await pydicomData(), 'test_files');
  const files = ['CT_small.dcm', 'MR_small.dcm', 'rtplan.dcm', 'test-SR.dcm', 'reportsi.dcm'];
  const { host, port, aeTitle } = site.endpoints.storage;
  const paths = files.map((file) => join(directory, file));
  await runOk(peer('storescu'), ['-R', '-aec', aeTitle, host, String(port), ...paths]);
  await fhir.eventually('ImagingStudy', ({ total }) => total >= 5);
  await fhir.eventually('DiagnosticReport?identifier=urn:dicom:uid|', ({ total }) => total >= 2);
}

/** One answer of each kind, by file name. */
async function answers(subscriptionId: string) {
  const { id } = await fhir.put(patient());
  const entry = [
    {
      fullUrl: `urn:uuid:${crypto.randomUUID()}`,
      resource: observation({ resourceType: 'Patient', id }, { code: { text: 'Note' } }),
      request: { method: 'POST', url: 'Observation' },
    },
    { request: { method: 'GET', url: `Patient/${id}` } },
  ];
  const missing = { request: { method: 'GET', url: 'Patient/nobody' } };
  const requests = {
    metadata: ['GET', 'metadata'],
    transaction: ['POST', '', { resourceType: 'Bundle', type: 'transaction', entry }],
    batch: ['POST', '', { resourceType: 'Bundle', type: 'batch', entry: [...entry, missing] }],
    everything: ['GET', `Patient/${id}/$everything`],
    deleted: ['DELETE', `Patient/${id}`],
    history: ['GET', `Patient/${id}/_history`],
    search: ['GET', 'ImagingStudy?_count=2&_include=*'],
    'search-xml': ['GET', 'ImagingStudy?_count=2&_include=*&_format=xml'],
    lenient: [
      'GET',
      'Patient?_count=1&x=1',
      undefined,
      { headers: { prefer: 'handling=lenient' } },
    ],
    summary: ['GET', 'Patient?_count=3&_summary=true'],
    count: ['GET', 'Patient?_summary=count'],
    refusal: ['POST', 'Patient', patient({ gender: 'robot' })],
    status: ['GET', `Subscription/${subscriptionId}/$status`],
    events: ['GET', `Subscription/${subscriptionId}/$events`],
  };
  const texts = {};
  for (const [name, request] of Object.entries(requests)) {
    const { status, text } = await fhir.send(...request);
    expect(status, name).toBeLessThan(name === 'refusal' ? 500 : 300);
    if (text) texts[name] = text;
  }
  return texts;
}

it("HAPI's validator finds no error in what Gantry produces", async () => {
  const hooks = {
    'id-only': 'application/fhir+xml',
    'full-resource': 'application/fhir+json',
    empty: undefined,
  };
  let subscriptionId = '';
  for (const [content, contentType] of Object.entries(hooks)) {
    const more = { content, contentType, heartbeatPeriod: 2 };
    subscriptionId = (
      await fhir.create(subscription('study-available', receiver.url(content), more))
    ).id;
  }
  await sendSamples();
  await sendImages();
  await receiver.events('full-resource', 5);
  await waitFor('a heartbeat', () => receiver.at('empty', 'heartbeat')[0]);

  const files = await answers(subscriptionId);
  for (const hook of Object.keys(hooks)) {
    const byType = new Map(receiver.at(hook).map(({ first, body }) => [first?.type, body]));
    for (const [type, body] of byType) files[`notification-${hook}-${type}`] = body;
  }
  // Every version, as later messages of the samples overwrite earlier ones.
  const resources = await fhir.all('_history?_count=1000');
  const trail = await fhir.all('AuditEvent?_count=1000');
  const audited = new Map(
    trail.map((event) => [`${event.code.coding[0].code} ${event.outcome.code.code}`, event]),
  );
  for (const resource of [...resources, ...audited.values()]) {
    files[`${resource.resourceType}-${resource.id}-${resource.meta.versionId}`] =
      JSON.stringify(resource);
  }
  for (const [index, text] of (await mappedAlone()).entries()) files[`alone-${index}`] = text;
  expect(resources.length).toBeGreaterThan(hasSamples ? 100 : 20);
  expect(await site.database('fhir-api').query(sql`SELECT error FROM parked_events`)).toEqual([]);
  // The validator must be seen to fail.
  files.control = JSON.stringify({ resourceType: 'Encounter', status: 'finished' });
  await site.kill();

  const directory = temporaryDirectory();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(directory, name), text);
  const { stdout } = await runOk(peer('java'), [
    ...['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-Dfile.encoding=UTF-8'],
    ...['-cp', join(peerCache, 'hapi', 'libs', '*')],
    join(import.meta.dirname, 'ValidateWithHapi.java'),
    join(import.meta.dirname, '..', 'node_modules', 'hl7.fhir.r5.core'),
    directory,
  ]);
  const errors = stdout.trim().split('\n');
  expect(errors.filter((line) => !line.startsWith('control '))).toEqual([]);
  expect(errors[0]).toContain('finished');
}, 600_000);
