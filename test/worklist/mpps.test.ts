import { DataSet, generateUid, writeDataSet } from '@gantry/dicom';
import { sql } from '@gantry/runtime';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startOtlpReceiver, startSite, waitFor } from '../support/index.ts';
import { MPPS, newOrder, Ward } from './support.ts';

const collector = await startOtlpReceiver();
let ward: Ward;
beforeAll(async () => {
  const devices = {
    sloppy: { aeTitle: 'SLOPPY', worklist: { mppsChecks: 'Lenient' } },
    strict: { aeTitle: 'MPPS_ONLY', worklist: { completeOnImages: false } },
  };
  ward = new Ward(
    await startSite({
      spec: { worklist: { imagesSettleSeconds: 0 } },
      devices,
      env: collector.env,
    }),
  );
});
afterAll(() => ward?.site.stop().finally(collector.stop));

function begun({ patient, steps }, overrides = {}) {
  return {
    PatientID: patient.identity.id,
    Modality: 'CT',
    PerformedStationAETitle: 'CT01',
    PerformedProcedureStepID: '1',
    PerformedProcedureStepStartDate: '20200301',
    PerformedProcedureStepStartTime: '1005',
    PerformedProcedureStepStatus: 'IN PROGRESS',
    ScheduledStepAttributesSequence: steps.map((step) => ({
      StudyInstanceUID: step.studyInstanceUid,
      AccessionNumber: step.accessionNumber,
      ScheduledProcedureStepID: step.stepId,
    })),
    ...overrides,
  };
}

/** Each request has an association of its own, as it might reach another replica. */
async function send(operation, sopInstanceUid, attributes, device?: string) {
  const association = await ward.connect(device);
  const data = writeDataSet(DataSet.of(attributes));
  const response = await association[operation](association.context(MPPS), {
    sopInstanceUid,
    data,
  });
  expect((await association.release()).end).toBe('released');
  return response;
}

async function create(attributes, device?: string) {
  const uid = generateUid();
  expect((await send('nCreate', uid, attributes, device)).status).toBe(0);
  return uid;
}

const end = (uid, status, more = {}) =>
  send('nSet', uid, { PerformedProcedureStepStatus: status, ...more });
const performed = async (filter) =>
  (await ward.site.json(`/worklist/v1/performed-steps?${filter}`)).performedSteps;

describe('MPPS', () => {
  test('an N-CREATE without an instance UID gets one, and a repeat changes nothing', async () => {
    const order = await ward.place(newOrder());
    const { status, affectedSopInstanceUid: uid } = await send('nCreate', undefined, begun(order));
    expect([status, uid]).toEqual([0, expect.stringMatching(/^2\.25\.\d+$/)]);
    expect((await send('nCreate', uid, begun(order, { Modality: 'MR' }))).status).toBe(0x0111);
    expect(await performed(`orderId=${order.orderId}`)).toMatchObject([
      { sopInstanceUid: uid, modality: 'CT' },
    ]);
    expect(await ward.listed(order, { ScheduledProcedureStepStatus: 'STARTED' })).toEqual(['S1']);
  });

  test('an interim N-SET is merged, and a final step takes no more', async () => {
    const order = await ward.place(newOrder());
    const uid = await create(begun(order));
    const series = [
      {
        SeriesInstanceUID: '1.2.3',
        ReferencedImageSequence: [{ ReferencedSOPInstanceUID: '1.2.4' }],
      },
    ];
    expect((await send('nSet', uid, { PerformedSeriesSequence: series })).status).toBe(0);
    expect(await ward.statuses(order)).toEqual(['STARTED']);
    expect((await end(uid, 'COMPLETED')).status).toBe(0);
    expect(await performed(`accession=${order.steps[0].accessionNumber}`)).toMatchObject([
      { status: 'COMPLETED', series: [{ seriesUid: '1.2.3', instances: 1 }] },
    ]);
    expect(await ward.listed(order)).toEqual([]);
    expect(await end(uid, 'DISCONTINUED')).toMatchObject({ status: 0x0110, errorId: 0xa710 });
    expect((await end(generateUid(), 'COMPLETED')).status).toBe(0x0112);
    await create(begun(order));
    await ward.place({ ...order, version: 2 });
    expect(await ward.statuses(order)).toEqual(['COMPLETED']);
  });

  test.each([
    [{ PerformedProcedureStepStatus: 'COMPLETED' }, 0x0106],
    [{ PerformedProcedureStepStatus: undefined }, 0x0120],
    [{ Modality: '' }, 0x0121],
    [{ ScheduledStepAttributesSequence: [{ AccessionNumber: '1' }] }, 0x0120],
  ])('an N-CREATE with %j is refused with %i', async (overrides, status) => {
    expect((await send('nCreate', generateUid(), begun(newOrder(), overrides))).status).toBe(
      status,
    );
  });

  test('an N-SET may repeat the patient but not change them; a lenient device is warned', async () => {
    const order = await ward.place(newOrder());
    const uid = await create(begun(order, { PerformedProcedureStepID: undefined }), 'SLOPPY');
    expect((await send('nSet', uid, begun(order, { PerformedProcedureStepID: '' }))).status).toBe(
      0,
    );
    expect((await end(uid, 'PAUSED')).status).toBe(0x0106);
    const changed = { PerformedProcedureStepStatus: 'COMPLETED', PatientID: 'OTHER' };
    expect((await send('nSet', uid, changed)).status).toBe(0x0106);
    expect(await send('nSet', uid, changed, 'SLOPPY')).toMatchObject({
      status: 0x0107,
      attributeIdentifiers: [0x0010_0020],
    });
    expect(await performed(`orderId=${order.orderId}`)).toMatchObject([
      { status: 'COMPLETED', patient: { id: order.patient.identity.id } },
    ]);
  });

  test('a grouped exam updates every step that it names, and a new start revives a discontinued one', async () => {
    const first = newOrder([{}, {}]);
    const second = newOrder([{}], first.patient);
    await ward.place(first, second);
    const uid = await create(begun({ ...first, steps: [first.steps[1], second.steps[0]] }));
    expect([await ward.statuses(first), await ward.statuses(second)]).toEqual([
      ['SCHEDULED', 'STARTED'],
      ['STARTED'],
    ]);
    await end(uid, 'DISCONTINUED');
    expect([await ward.statuses(first), await ward.statuses(second)]).toEqual([
      ['SCHEDULED', 'DISCONTINUED'],
      ['DISCONTINUED'],
    ]);
    await ward.place({ ...second, version: 2, steps: [{ ...second.steps[0], startTime: '1500' }] });
    expect(await ward.statuses(second)).toEqual(['SCHEDULED']);
  });

  test('a step that was picked by mistake goes back on the list', async () => {
    const order = await ward.place(newOrder());
    const reason = [{ CodeValue: '110514', CodingSchemeDesignator: 'DCM' }];
    await end(await create(begun(order)), 'DISCONTINUED', {
      PerformedProcedureStepDiscontinuationReasonCodeSequence: reason,
    });
    expect(await ward.statuses(order)).toEqual(['SCHEDULED']);
  });

  test("with the device's own study UID, the accession number decides, for the same patient only", async () => {
    const order = await ward.place(newOrder());
    const own = {
      ...order,
      steps: [{ ...order.steps[0], studyInstanceUid: generateUid(), stepId: '' }],
    };
    await create(begun(own, { PatientID: 'STRANGER' }));
    await create(begun(order, { PatientID: 'STRANGER' }));
    expect(await ward.statuses(order)).toEqual(['SCHEDULED']);
    await create(begun(own));
    expect(await ward.statuses(order)).toEqual(['STARTED']);
  });

  test("the first query and the MPPS join the order's trace and the audit trail", async () => {
    const traceId = 'ab'.repeat(16);
    const order = newOrder([{}], { name: 'TEST^MARKED' });
    await ward.site.database('mwl-scp').transaction(async (transaction) => {
      const context = { traceparent: `00-${traceId}-${'cd'.repeat(8)}-01`, tracestate: '' };
      transaction.publish('OrderChanged', 'key', order, context);
    });
    const [{ patient }] = await waitFor('the order', () =>
      ward.steps(order).then((steps) => steps[0] && steps),
    );
    await ward.find({ PatientName: 'TEST^MARKED' });
    await ward.find({ PatientName: 'TEST^MARKED' });
    await end(await create(begun(order, { PatientName: 'TEST^MARKED' })), 'COMPLETED');

    const linked = () =>
      collector.spans.filter(
        (span) => span.traceId === traceId && /^(MPPS|worklist)/.test(span.name),
      );
    const cause = ({ links }) =>
      collector.spans.find((span) => span.spanId === links[0].spanId)?.name;
    await waitFor('the spans', () => linked().length >= 3 && linked().every(cause));
    expect(
      linked()
        .map((span) => [span.name, cause(span)])
        .sort(),
    ).toEqual([
      ['MPPS N-CREATE', 'N-CREATE'],
      ['MPPS N-SET', 'N-SET'],
      ['worklist match', 'C-FIND'],
    ]);
    const kinds = await waitFor('the audit events', async () => {
      const rows = await ward.site.database('audit').query(sql`
        SELECT kind FROM events
        WHERE agent_name = 'CT01' AND patient_ids @> ARRAY[${patient.resourceId}::text]`);
      return rows.length === 4 && rows.map(({ kind }) => kind).sort();
    });
    expect(kinds).toEqual([
      'procedure-record',
      'procedure-record',
      'worklist-query',
      'worklist-query',
    ]);
    expect(collector.bodies.join() + ward.site.logs() + (await ward.site.metrics())).not.toContain(
      'MARKED',
    );
  });

  test('an emergency exam is kept as unscheduled, until its order comes', async () => {
    const order = newOrder();
    await end(await create(begun(order)), 'COMPLETED');
    const unscheduled = `unscheduled=true&patientId=${order.patient.identity.id}`;
    expect(await performed(unscheduled)).toHaveLength(1);
    await ward.place(order);
    expect(await ward.statuses(order)).toEqual(['COMPLETED']);
    expect(await performed(unscheduled)).toEqual([]);
  });
});

describe('images', () => {
  const series = ({ patient, steps }, study = {}, fields = {}) => ({
    version: 1,
    patient,
    study: {
      studyInstanceUid: steps[0].studyInstanceUid,
      accessionNumber: steps[0].accessionNumber,
      ...study,
    },
    series: {
      seriesInstanceUid: generateUid(),
      modality: 'CT',
      callingAeTitle: 'CT01',
      instances: [{}],
      ...fields,
    },
  });
  const completion = (order) =>
    waitFor('completion', async () => (await ward.statuses(order))[0] === 'COMPLETED');

  test('complete a step without MPPS, by accession number if need be, and no other step', async () => {
    const plain = newOrder([{}, { modality: 'PT' }, { startDate: '29990101' }]);
    const [started, stranger, paperwork, excused] = [
      newOrder(),
      newOrder(),
      newOrder(),
      newOrder(),
    ];
    await ward.place(plain, started, stranger, paperwork, excused);
    await create(begun(started));
    await ward.publish(
      'SeriesStored',
      series(started),
      series({ ...stranger, patient: plain.patient }),
      series(paperwork, {}, { modality: 'DOC' }),
      series(excused, {}, { callingAeTitle: 'MPPS_ONLY' }),
      series(plain, { studyInstanceUid: generateUid() }),
    );
    await completion(plain);
    const statuses = await Promise.all(
      [plain, started, stranger, paperwork, excused].map((it) => ward.statuses(it)),
    );
    expect(statuses).toEqual([
      ['COMPLETED', 'SCHEDULED', 'SCHEDULED'],
      ['STARTED'],
      ['SCHEDULED'],
      ['SCHEDULED'],
      ['SCHEDULED'],
    ]);
  });

  test('may come before their order, and before their MPPS', async () => {
    const [early, marker] = [newOrder(), await ward.place(newOrder())];
    await ward.publish('SeriesStored', series(early), series(marker));
    await completion(marker);
    await ward.place(early);
    await completion(early);
    const uid = await create(begun(early));
    expect(await ward.statuses(early)).toEqual(['COMPLETED']);
    await end(uid, 'DISCONTINUED');
    expect(await ward.statuses(early)).toEqual(['DISCONTINUED']);
  });
});
