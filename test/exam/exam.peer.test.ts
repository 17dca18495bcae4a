import { serviceNames } from '@gantry/site';
import { expect, onTestFinished, test } from 'vitest';
import { syntheticExam } from '../../cli/src/demo/synthetic.ts';
import { startOtlpReceiver, startSite } from '../support/index.ts';
import { playExamWithPeers, RIS_SPAN_ID } from './peer-exam.ts';

const patiently = { timeout: 30_000, interval: 200 };

test('an exam goes from the order to FHIR and the audit trail, in one trace', async () => {
  const collector = await startOtlpReceiver();
  const site = await startSite({ env: collector.env });
  onTestFinished(() => site.stop().then(collector.stop));
  const exam = syntheticExam();

  const study = await playExamWithPeers(site, exam);

  const patient = await site.json(`/fhir/r5/${study.subject.reference}`);
  expect(patient.identifier).toContainEqual(expect.objectContaining({ value: exam.patientId }));
  expect(patient.name[0]).toMatchObject({ family: 'DEMO', given: ['PHANTOM'] });
  const order = () => site.json(`/fhir/r5/${study.basedOn[0].reference}`);
  await expect.poll(order, patiently).toMatchObject({
    resourceType: 'ServiceRequest',
    status: 'completed',
    subject: { reference: study.subject.reference },
    identifier: expect.arrayContaining([expect.objectContaining({ value: exam.accessionNumber })]),
  });

  const auditedCodes = async () => {
    const bundle = await site.json(`/fhir/r5/AuditEvent?patient=${patient.id}&_count=1000`);
    return JSON.stringify(bundle).match(/(?<="code":")[^"]+/g);
  };
  // Order Record, Query, Procedure Record, Instances Transferred, and an HTTP access.
  const expected = ['110109', '110112', '110111', '110104', 'instances-retrieved'];
  await expect.poll(auditedCodes, patiently).toEqual(expect.arrayContaining(expected));

  const spans = () => collector.spans.filter((span) => span.traceId === exam.traceId);
  await expect
    .poll(() => [...new Set(spans().map((span) => span.service))].sort(), patiently)
    .toEqual([...serviceNames].sort());
  const orphans = () =>
    spans().filter(
      ({ parentSpanId }) =>
        parentSpanId !== RIS_SPAN_ID && !spans().some((span) => span.spanId === parentSpanId),
    );
  await expect.poll(orphans, patiently).toEqual([]);
}, 120_000);
