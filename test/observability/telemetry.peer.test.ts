import { SopClass } from '@gantry/dicom';
import { MllpClient } from '@gantry/hl7';
import { patientResourceId, sql } from '@gantry/runtime';
import { createTestDatabase } from '@gantry/runtime/testing';
import { serviceNames } from '@gantry/site';
import { beforeAll, expect, test } from 'vitest';
import { Scanner } from '../../cli/src/demo/scanner.ts';
import { ctImage, orderMessage, syntheticExam } from '../../cli/src/demo/synthetic.ts';
import { playExamWithPeers, RIS_SPAN_ID } from '../exam/peer-exam.ts';
import { post, send, sendBytes } from '../ingest/images.ts';
import { peer, run, SeparateServices, startKafka, waitFor } from '../support/index.ts';
import { causeTrouble, eventfulSite, structuredReport } from './eventful-exam.ts';
import { startJaeger } from './jaeger.ts';

const marks = { familyName: 'MARKEDNAME', patientId: 'MARKEDID', birthDate: '19310417' };
const exam = syntheticExam(marks);
const patiently = { timeout: 60_000, interval: 500 };
let site: SeparateServices;
let jaeger: Awaited<ReturnType<typeof startJaeger>>;

beforeAll(async () => {
  const [kafka, database, { spec, devices }] = await Promise.all([
    startKafka(),
    createTestDatabase(),
    eventfulSite(),
  ]);
  jaeger = await startJaeger();
  site = new SeparateServices({
    databaseUrl: database.url,
    spec: {
      ...spec,
      kafka: { brokers: [kafka.broker], partitions: 1 },
      telemetry: { otlpEndpoint: jaeger.otlpEndpoint, logLevel: 'debug' },
    },
    devices,
    env: { OTEL_BSP_SCHEDULE_DELAY: '200' },
  });
  await site.start();
  await playExamWithPeers(site, exam);
  await causeTrouble(site, exam);
  return () => site.stop().then(database.drop);
}, 400_000);

async function traceOf(traceId: string) {
  const [{ spans, processes }] = await jaeger.api(`/traces/${traceId}`);
  const ids = new Set([RIS_SPAN_ID, ...spans.map((span) => span.spanID)]);
  const parentOf = (span) => span.references.find(({ refType }) => refType === 'CHILD_OF')?.spanID;
  return {
    size: spans.length,
    services: [...new Set(spans.map((span) => processes[span.processID].serviceName))].sort(),
    orphans: spans.filter((span) => !ids.has(parentOf(span))).map((span) => span.operationName),
    overKafka: JSON.stringify(spans).includes('"value":"kafka"'),
  };
}

test('Jaeger shows the exam as one connected trace of six processes', async () => {
  await expect
    .poll(() => traceOf(exam.traceId), patiently)
    .toMatchObject({ services: [...serviceNames].sort(), orphans: [], overKafka: true });
}, 120_000);

test('a study of 5,000 images has far fewer spans than images', async () => {
  const large = syntheticExam();
  const ris = new MllpClient(site.endpoints.hl7);
  await ris.send(orderMessage(large, RIS_SPAN_ID)).finally(() => ris.close());
  const scanner = new Scanner(site.endpoints, large);
  await waitFor('the order', () => scanner.findOrder());
  await scanner.send(Array.from({ length: 5000 }, (_, index) => ctImage(large, index + 1, 2)));
  const progress = () => site.json(`/archive/v1/studies/${large.studyInstanceUid}`);
  await expect.poll(progress, patiently).toMatchObject({ series: [{ signed: 5000 }] });
  await expect
    .poll(() => traceOf(large.traceId), patiently)
    .toMatchObject({ services: [...serviceNames].sort(), orphans: [] });
  expect((await traceOf(large.traceId)).size).toBeLessThan(500);
}, 240_000);

test("a patient's name, ID and birth date reach no log, span or metric", async () => {
  const { hl7, storage, worklist } = site.endpoints;
  const from = exam.stationAeTitle;
  const text = Object.values(marks).join(' ');

  const ris = new MllpClient(hl7);
  const order = () => orderMessage(exam);
  const merge = `${order().replace('ORM^O01^ORM_O01', 'ADT^A40')}MRG|${exam.patientId}\r`;
  for (const message of [
    merge,
    order().replace('|O\r', `|${text}\r`),
    order().replace('|NW|', `|${text}|`),
  ]) {
    await ris.send(message);
  }
  await ris.send(`not HL7 ${text}`).catch(() => {});
  ris.close();

  await sendBytes(site, '1.2.3', Buffer.from(`not DICOM ${text}`), { from });
  await send(site, [ctImage({ ...exam, birthDate: '19310418', studyInstanceUid: '1.2.4' }, 1, 8)], {
    from,
  });
  await send(site, [structuredReport(exam, text)], { from, sopClass: SopClass.BasicTextSRStorage });
  await new Scanner(site.endpoints, exam).completeStep([]).catch(() => {});
  for (const [model, { aeTitle, host, port }] of [
    ['-W', worklist],
    ['-P', storage],
  ] as const) {
    const keys = ['QueryRetrieveLevel=PATIENT', `PatientName=${exam.familyName}*`];
    for (const date of [exam.birthDate, `${exam.birthDate}-x`]) {
      const all = [...keys, `PatientBirthDate=${date}`].flatMap((key) => ['-k', key]);
      await run(peer('findscu'), [model, ...all, '-aet', from, '-aec', aeTitle, host, `${port}`]);
    }
  }

  const paths = [
    `/fhir/r5/Patient?name=${exam.familyName}&birthdate=1931-04-17`,
    `/fhir/r5/Patient?birthdate=${exam.patientId}`,
    `/fhir/r5/Patient/${exam.patientId}`,
    `/dicomweb/studies?PatientID=${exam.patientId}`,
    `/dicomweb/studies/${exam.patientId}/metadata`,
    `/messaging/v1/messages?patientId=${exam.patientId}`,
    `/worklist/v1/steps?patientId=${exam.patientId}&limit=${exam.familyName}`,
    `/${exam.familyName}`,
  ];
  const request = async (path: string, init = {}) => (await site.fetch(path, init)).text();
  for (const path of paths) for (const token of [undefined, null]) await request(path, { token });
  await request('/fhir/r5/Patient', post({ resourceType: 'Patient', birthDate: text }));
  await request('/fhir/r5/Patient', { ...post(), body: `{${text}` });
  await request('/dicomweb/studies', { ...post(), body: text });

  // Constraint violations: PostgreSQL quotes the whole row in its error.
  const constrain = (change: string) =>
    Promise.all([
      site.database('storescp').query(sql.raw(`ALTER TABLE patients ${change}`)),
      site.database('hl7-gateway').query(sql.raw(`ALTER TABLE messages ${change}`)),
    ]);
  await constrain('ADD CONSTRAINT broken CHECK (false) NOT VALID');
  const another = syntheticExam({ ...marks, patientId: `${marks.patientId}2` });
  expect(await send(site, [ctImage(another, 1, 8)], { from })).not.toEqual([0]);
  expect((await ris.send(orderMessage(another))).accepted).toBe(false);
  ris.close();
  await constrain('DROP CONSTRAINT broken');

  // The last request's span shows that those before it have been exported.
  const last = await site.fetch(
    `/fhir/r5/Patient/${patientResourceId({ issuer: '', id: exam.patientId })}`,
  );
  expect(await last.text()).toContain(exam.familyName);
  const traceId = last.headers.get('traceparent')?.split('-')[1] ?? '';
  await expect
    .poll(() => traceOf(traceId), patiently)
    .toMatchObject({ services: ['audit', 'fhir-api'] });

  const traces = await Promise.all(
    serviceNames.map((service) => jaeger.api(`/traces?service=${service}&limit=10000`)),
  );
  expect(site.logs()).toMatch(/"trace_id":"[0-9a-f]{32}".*violates check constraint/);
  const outputs = {
    logs: site.logs(),
    spans: JSON.stringify(traces),
    metrics: await site.metrics(),
  };
  for (const [name, output] of Object.entries(outputs)) {
    expect(output.match(/.{0,120}(MARKED|\b1931-?04-?17\b).{0,40}/gi), name).toBeNull();
  }
}, 120_000);
