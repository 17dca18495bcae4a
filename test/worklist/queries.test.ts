import { DataSet, keywordOf, Tag, writeDataSet } from '@gantry/dicom';
import { sql } from '@gantry/runtime';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startSite, waitFor } from '../support/index.ts';
import { attributes, inStep, MPPS, newOrder, stepOf, Ward, WORKLIST } from './support.ts';

let ward: Ward;
beforeAll(async () => {
  const devices = {
    'ct-1': { aeTitle: 'CT01', modalities: ['CT'] },
    'ct-2': { aeTitle: 'CT02', modalities: ['CT'], worklist: { scope: 'Station' } },
    'mr-1': { aeTitle: 'MR01', modalities: ['MR'], worklist: { scope: 'Modalities' } },
    latin: { aeTitle: 'LATIN', characterSet: 'ISO_IR 100' },
    cyrillic: { aeTitle: 'CYRILLIC', characterSet: 'ISO_IR 144' },
    viewer: { aeTitle: 'VIEWER', allow: ['Query'] },
  };
  ward = new Ward(await startSite({ spec: { timeZone: 'Europe/Berlin' }, devices }));
});
afterAll(() => ward?.site.stop());

const accession = (order) => ({ AccessionNumber: order.steps[0].accessionNumber });
const keywords = (dataSet) => dataSet.elements.map(({ tag }) => keywordOf(tag));

describe('return keys', () => {
  test('sequences of empty keys match an order without them, and come back with no item', async () => {
    const order = await ward.place(newOrder());
    const reference = [{ ReferencedSOPClassUID: '', ReferencedSOPInstanceUID: '' }];
    const { items, pending } = await ward.find({
      ...accession(order),
      ReferencedStudySequence: reference,
      ReferencedPatientSequence: reference,
      PatientWeight: '',
      RequestedProcedureDescription: '',
      RequestedProcedureCodeSequence: [{ CodeValue: '' }],
    });
    expect(pending).toEqual([0xff00]);
    // The code sequence is type 1C, so it is left out where the others, of type 2, are empty.
    expect(keywords(items[0])).toEqual([
      'AccessionNumber',
      'ReferencedStudySequence',
      'ReferencedPatientSequence',
      'PatientWeight',
      'RequestedProcedureDescription',
    ]);
    expect(items[0].items(Tag.ReferencedStudySequence)).toEqual([]);
    expect(items[0].bytes(Tag.PatientWeight)).toHaveLength(0);
  });

  test('every type 1 key has a value, however little the order says', async () => {
    const bare = {
      studyInstanceUid: '',
      stepId: '',
      requestedProcedureId: '',
      modality: '',
      stationAeTitles: [],
      startDate: '',
      startTime: '',
    };
    const order = await ward.place(newOrder([bare], { name: '' }));
    const keys = {
      PatientName: '',
      PatientID: '',
      StudyInstanceUID: '',
      RequestedProcedureID: '',
      RequestedProcedureDescription: '',
    };
    const { items } = await ward.find({
      ...accession(order),
      ...keys,
      ScheduledProcedureStepSequence: [],
    });
    const inside = [
      'Modality',
      'ScheduledStationAETitle',
      'ScheduledProcedureStepStartDate',
      'ScheduledProcedureStepStartTime',
      'ScheduledProcedureStepDescription',
      'ScheduledProcedureStepID',
    ];
    expect(Object.keys(keys).filter((name) => !items[0].text(Tag[name]))).toEqual([]);
    expect(inside.filter((name) => !stepOf(items[0]).text(Tag[name]))).toEqual([]);
    expect(keywords(stepOf(items[0]))).toContain('ScheduledStationName');
  });

  test('group lengths, private and UN elements and an offset never filter', async () => {
    const order = await ward.place(newOrder());
    const keys = DataSet.of({ ...accession(order), TimezoneOffsetFromUTC: '-0500' })
      .set(0x0008_0000, 99, 'UL')
      .set(0x0009_0010, 'VENDOR', 'LO')
      .set(0x0009_1001, 'secret', 'LO')
      .set(Tag.PatientID, Buffer.from('NOBODY'), 'UN');
    const { items, pending } = await ward.find(keys);
    expect(pending).toEqual([0xff01]);
    expect(keywords(items[0])).toEqual(['AccessionNumber', 'TimezoneOffsetFromUTC', 'PatientID']);
    expect(items[0].text(Tag.TimezoneOffsetFromUTC)).toBe('+0100');
  });

  test.each([
    ['LATIN', 'Müller^Łukasz', {}, 'ISO_IR 100', '4dfc6c6c65725e4c756b61737a20'],
    ['CYRILLIC', 'Тест', {}, 'ISO_IR 144', 'c2d5e1e2'],
    ['CT01', 'Mü', {}, 'ISO_IR 100', '4dfc'],
    ['CT01', 'Mü', { SpecificCharacterSet: 'ISO_IR 192' }, 'ISO_IR 192', '4dc3bc20'],
    ['CT01', 'Łu', { SpecificCharacterSet: 'ISO_IR 100' }, 'ISO_IR 192', 'c5817520'],
    ['CT01', 'AB', {}, undefined, '4142'],
  ])('%s gets %s for a query with %j as %s', async (device, name, keys, term, hex) => {
    const order = await ward.place(newOrder([{}], { name }));
    const { items } = await ward.find({ ...accession(order), ...keys, PatientName: '' }, device);
    expect(items[0].text(Tag.SpecificCharacterSet)).toBe(term);
    expect(items[0].bytes(Tag.PatientName).toString('hex')).toBe(hex);
  });
});

describe('what is listed', () => {
  test('a date may be a star or an open range, and a period may cross midnight', async () => {
    const starts = [
      ['20200301', '2100'],
      ['20200301', '2330'],
      ['20200302', '0130'],
      ['20200302', '0700'],
    ];
    const order = await ward.place(
      newOrder(starts.map(([startDate, startTime]) => ({ startDate, startTime }))),
    );
    const during = (date, time = '') =>
      ward.listed(order, {
        ScheduledProcedureStepStartDate: date,
        ScheduledProcedureStepStartTime: time,
      });
    expect(await during('*')).toEqual(['S1', 'S2', 'S3', 'S4']);
    expect(await during('-20200301')).toEqual(['S1', 'S2']);
    expect(await during('20200302-')).toEqual(['S3', 'S4']);
    expect(await during('20200301-20200302', '2200-0600')).toEqual(['S2', 'S3']);
  });

  test('a device can be kept to its station or modalities, and a step can have two stations', async () => {
    const steps = [
      {},
      { stationAeTitles: ['CT01', 'CT02'] },
      { modality: 'MR', stationAeTitles: ['MR09'] },
    ];
    const order = await ward.place(newOrder(steps));
    expect(await ward.listed(order, {}, 'CT01')).toEqual(['S1', 'S2', 'S3']);
    expect(await ward.listed(order, {}, 'CT02')).toEqual(['S2']);
    expect(await ward.listed(order, { ScheduledStationAETitle: 'MR09' }, 'CT02')).toEqual([]);
    expect(await ward.listed(order, {}, 'MR01')).toEqual(['S3']);
  });

  test('a step without a station goes to the devices of its modality', async () => {
    const order = await ward.place(
      newOrder(['CT', 'US'].map((modality) => ({ modality, stationAeTitles: [] }))),
    );
    const at = (station) => ward.listed(order, { ScheduledStationAETitle: station }, station);
    expect([await at('CT01'), await at('CT02'), await at('MR01')]).toEqual([['S1'], ['S1'], []]);
    expect(await at('UNDECLARED')).toEqual(['S2']);
    const { items } = await ward.find({
      ...accession(order),
      ...inStep({ Modality: 'CT', ScheduledStationAETitle: '' }),
    });
    expect(stepOf(items[0]).strings(Tag.ScheduledStationAETitle)).toEqual(['CT01', 'CT02']);
  });

  test('finished, cancelled and withdrawn steps are listed only when their status is asked for', async () => {
    const statuses = ['ARRIVED', 'COMPLETED', 'CANCELED', 'SCHEDULED'];
    const order = newOrder(statuses.map((status) => ({ status: `STEP_STATUS_${status}` })));
    await ward.place(order, { ...order, version: 2, steps: order.steps.slice(0, 3) }, order);
    expect(await ward.listed(order)).toEqual(['S1']);
    expect(await ward.listed(order, { ScheduledProcedureStepStatus: 'CANCELED' })).toEqual([
      'S3',
      'S4',
    ]);
  });

  test('a step expires after the later of its start and its last change', async () => {
    const order = await ward.place(newOrder([{}, { startDate: '29990101' }]));
    await ward.site.database('mwl-scp').query(sql`
      UPDATE steps SET fresh_at = fresh_at - interval '73 hours' WHERE order_id = ${order.orderId}`);
    expect(await ward.listed(order)).toEqual(['S2']);
    expect((await ward.steps(order)).map((step) => step.onWorklist)).toEqual([false, true]);
    await ward.place({ ...order, version: 2 });
    expect(await ward.listed(order)).toEqual(['S1', 'S2']);
  });

  test('a merge moves steps to the survivor, whatever the order of events', async () => {
    const before = await ward.place(newOrder());
    const retired = before.patient.identity;
    const survivor = { identity: { issuer: 'GENERAL', id: 'SURVIVOR' }, name: 'TEST^BETA' };
    await ward.publish(
      'PatientChanged',
      {
        version: 2,
        patient: survivor,
        aliases: [retired],
        attributes: attributes({ PatientAddress: 'Ward 1' }),
      },
      { version: 1, patient: { ...survivor, name: 'TEST^STALE' } },
      { version: 1, patient: before.patient },
    );
    const keys = { PatientID: 'SURVIVOR', PatientName: 'test^beta', PatientAddress: 'Ward*' };
    await waitFor('the merge', async () => (await ward.find(keys)).items.length === 1);
    await ward.place(newOrder([{}], before.patient));
    expect((await ward.find(keys)).items).toHaveLength(2);
    expect((await ward.find({ PatientID: retired.id })).items).toEqual([]);
    expect((await ward.site.json(`/worklist/v1/steps?patientId=${retired.id}`)).steps).toHaveLength(
      2,
    );
  });
});

describe('the exchange', () => {
  test('a long answer comes whole and in order, or stops at a C-CANCEL', async () => {
    const comment = attributes({ CommentsOnTheScheduledProcedureStep: 'x'.repeat(8000) });
    const order = await ward.place(
      newOrder(
        Array(1200).fill({ modality: 'XA', stationAeTitles: ['XA01'], stepAttributes: comment }),
      ),
    );
    expect(new Set(await ward.listed(order)).size).toBe(1200);
    const association = await ward.connect();
    const cancel = new AbortController();
    const data = writeDataSet(
      DataSet.of({ ...accession(order), ScheduledProcedureStepSequence: [] }),
    );
    const statuses = [];
    for await (const { status } of association.find(association.context(WORKLIST), {
      data,
      signal: cancel.signal,
    })) {
      statuses.push(status);
      cancel.abort();
    }
    expect(statuses.at(-1)).toBe(0xfe00);
    expect(statuses.length).toBeLessThan(1200);
    expect((await association.release()).end).toBe('released');
  });

  test('a malformed query gets A900 with a comment, and each query is kept for the operator', async () => {
    const order = await ward.place(newOrder());
    await ward.find(
      { ...accession(order), ...inStep({ Modality: 'CT' }), PatientName: '' },
      'PUZZLED',
    );
    const { final } = await ward.find(
      inStep({ ScheduledProcedureStepStartDate: '2020-03-01' }),
      'PUZZLED',
    );
    expect(final).toMatchObject({
      status: 0xa900,
      errorComment: 'ScheduledProcedureStepStartDate is not a date or range',
      offendingElements: [0x0040_0002],
    });
    const queries = await waitFor('the log', async () => {
      const { queries } = await ward.site.json('/worklist/v1/queries?callingAeTitle=PUZZLED');
      return queries.length === 2 && queries.sort((a, b) => a.status.localeCompare(b.status));
    });
    expect(queries).toMatchObject([
      {
        status: '0000',
        matches: 1,
        keys: { 'ScheduledProcedureStepSequence.Modality': 'CT', PatientName: '' },
      },
      { status: 'A900', matches: 0, comment: final.errorComment },
    ]);
    expect((await ward.steps(order))[0].listedTo).toMatchObject([{ callingAeTitle: 'PUZZLED' }]);
  });

  test('a wrong called title is rejected, and a device gets only the services that it may use', async () => {
    await expect(ward.connect('CT01', { calledAeTitle: 'OTHER' })).rejects.toMatchObject({
      rejection: { reason: 7 },
    });
    const viewer = await ward.connect('VIEWER');
    expect(viewer.terms.refusedContexts.map((it) => it.abstractSyntax)).toEqual([WORKLIST, MPPS]);
    await viewer.release();
    expect(await ward.site.metrics()).toMatch(
      /refusals_total\{device="viewer",reason="not-allowed"/,
    );
  });

  test('the routes need the operations scope, and refuse an unknown filter', async () => {
    const token = await ward.site.token('user/*.read');
    expect((await ward.site.fetch('/worklist/v1/steps', { token })).status).toBe(403);
    expect((await ward.site.fetch('/worklist/v1/steps?acession=1')).status).toBe(400);
  });
});
