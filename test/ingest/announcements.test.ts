import { randomBytes } from 'node:crypto';
import { DataSet, generateUid, SopClass } from '@gantry/dicom';
import { ReportStored, SeriesStored } from '@gantry/proto';
import { sql } from '@gantry/runtime';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { startOtlpReceiver, startSite, type TestSite, waitFor } from '../support/index.ts';
import { auditedFor, discontinueAsWrongEntry, placeOrder, registerPatient } from './events.ts';
import { image, newId, newSeries, send } from './images.ts';

let site: TestSite;
let otlp: Awaited<ReturnType<typeof startOtlpReceiver>>;
beforeAll(async () => {
  otlp = await startOtlpReceiver();
  const spec = { timeZone: 'Europe/Berlin', storage: { seriesStoredDelaySeconds: 0 } };
  const devices = { slow: { aeTitle: 'SLOW', storage: { seriesStoredDelaySeconds: 3600 } } };
  site = await startSite({ spec, devices, env: otlp.env });
  // A consumer that never reads keeps the events in the log.
  await site.database('storescp').query(sql`INSERT INTO gantry_events.consumers VALUES ('test')`);
});
afterAll(async () => {
  await site?.stop();
  otlp?.stop();
});

async function latest(type, series) {
  const rows = await site.database('storescp').query(sql`
    SELECT payload FROM gantry_events.log WHERE type = ${type}`);
  return rows
    .map(({ payload }) => ({ SeriesStored, ReportStored })[type].decode(payload))
    .filter(({ study }) => study.studyInstanceUid === series.StudyInstanceUID)
    .sort((a, b) => b.version - a.version)[0];
}

const until = (type, series, test) =>
  waitFor(type, async () => {
    const event = await latest(type, series);
    return event && test(event) && event;
  });

it("announces and audits a series in the order's trace, with one span for all its images", async () => {
  const traceId = randomBytes(16).toString('hex');
  const series = newSeries({ AccessionNumber: newId(), StudyTime: '1030', SeriesNumber: 3 });
  const orderId = await placeOrder(
    site,
    series,
    `00-${traceId}-${randomBytes(8).toString('hex')}-01`,
  );
  const batch = () => Array.from({ length: 20 }, () => image(series));
  await send(site, batch());
  await send(site, batch());
  expect(
    await until('SeriesStored', series, (event) => event.series.instances.length === 40),
  ).toMatchObject({
    patient: { identity: { id: series.PatientID } },
    study: { orderId, startedAt: new Date('2024-01-02T09:30:00Z') },
    series: { number: 3, modality: 'CT', callingAeTitle: 'SCANNER' },
  });

  await waitFor('each image once in the audit trail', async () => {
    const events = await auditedFor(site, series.SeriesInstanceUID);
    const stored = events.filter(
      (event) => event.kind === 'instances-stored' && event.traceId === traceId,
    );
    return (
      stored.reduce((sum, { entities }) => sum + Number(entities[1].details.instances), 0) === 40
    );
  });
  const storing = () =>
    otlp.spans.filter((span) => span.traceId === traceId && span.name === 'store series');
  await waitFor(
    'the spans',
    () =>
      storing().reduce((sum, span) => sum + Number(span.attributes['dicom.instances']), 0) === 40,
  );
  expect(storing().length).toBeLessThanOrEqual(2);
  const linked = storing().flatMap((span) => span.links.map((link) => link.spanId));
  expect(linked.map((id) => otlp.spans.find((span) => span.spanId === id).name)).toEqual(
    Array(2).fill('storage association'),
  );

  const { studies } = await site.json(
    `/archive/v1/studies?accessionNumber=${series.AccessionNumber}`,
  );
  expect(studies).toMatchObject([
    { traceId, orderId, series: [{ instances: 40, announced: true }] },
  ]);
  expect(await site.metrics()).toMatch(
    /gantry_images_total\{device="unknown",outcome="stored".* 40/,
  );
});

it("waits for a device's own delay", async () => {
  const [slow, quick] = [newSeries(), newSeries()];
  await send(site, [image(slow)], { from: 'SLOW' });
  await send(site, [image(quick)]);
  await until('SeriesStored', quick, () => true);
  expect(await latest('SeriesStored', slow)).toBeUndefined();
});

it('announces a report, and again when its patient changes and when it is hidden', async () => {
  const code = (CodeValue, CodeMeaning, CodingSchemeDesignator = 'DCM') => [
    { CodeValue, CodingSchemeDesignator, CodeMeaning },
  ];
  const series = newSeries();
  const report = DataSet.of({
    ...series,
    SOPClassUID: SopClass.EnhancedSRStorage,
    SOPInstanceUID: generateUid(),
    Modality: 'SR',
    ValueType: 'CONTAINER',
    ContinuityOfContent: 'SEPARATE',
    ConceptNameCodeSequence: code('126000', 'Imaging Measurement Report'),
    CompletionFlag: 'COMPLETE',
    VerificationFlag: 'UNVERIFIED',
    ContentSequence: [
      {
        RelationshipType: 'CONTAINS',
        ValueType: 'TEXT',
        ConceptNameCodeSequence: code('121071', 'Finding'),
        TextValue: 'A nodule.',
      },
      {
        RelationshipType: 'CONTAINS',
        ValueType: 'NUM',
        ConceptNameCodeSequence: code('121211', 'Path length'),
        MeasuredValueSequence: [
          { NumericValue: '12.50', MeasurementUnitsCodeSequence: code('mm', 'mm', 'UCUM') },
        ],
      },
    ],
  });
  await send(site, [report], { sopClass: SopClass.EnhancedSRStorage });
  expect(await until('ReportStored', series, () => true)).toMatchObject({
    title: { value: '126000' },
    complete: true,
    verified: false,
    text: 'A nodule.',
    measurements: [{ value: '12.50', unit: { value: 'mm' } }],
  });
  await registerPatient(site, { ...series, PatientName: 'RENAMED^ALPHA' });
  await until('ReportStored', series, (event) => event.patient.name === 'RENAMED^ALPHA');
  await until('SeriesStored', series, (event) => event.patient.name === 'RENAMED^ALPHA');
  await discontinueAsWrongEntry(site, series);
  await until('ReportStored', series, (event) => event.hidden);
  await until('SeriesStored', series, (event) => event.series.instances.length === 0);
});
