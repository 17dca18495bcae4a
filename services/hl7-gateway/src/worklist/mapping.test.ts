import { isValidUid } from '@gantry/dicom';
import { describe, expect, test } from 'vitest';
import { byKeyword, testFeed } from '../testing/feed.ts';
import { type OrderParts, order, segment } from '../testing/messages.ts';

async function itemOf(parts: OrderParts, sender?: object, site = {}) {
  const feed = testFeed(site, sender);
  const { warnings } = await feed.send(order(parts));
  const [step] = feed.steps();
  return { ...step, ...byKeyword([...step.attributes, ...step.stepAttributes]), warnings, feed };
}

test("an order's fields reach their attributes", async () => {
  const { feed } = await itemOf({
    before: [
      'NTE|||About the patient',
      segment('PV1', { 2: 'I', 8: '1^REF^RITA^^JR^DR', 15: 'B6', 19: 'V1^^^HIS' }),
      'AL1|1||I^Iodine',
    ],
    orc: { 2: 'PL1^HIS', 3: 'FI1', 7: '^^^202603021030^^S' },
    obr: {
      4: 'C^Head^L^P1^Protocol one^99P',
      13: 'Pacemaker',
      16: '^ASK^ADA',
      18: 'ACC1',
      19: 'RP1',
      20: 'SPS1',
      34: '7&TECH&TOM',
    },
    after: [
      'NTE|||Line 1',
      'NTE|||Line 2',
      'OBX|1|NM|29463-7||154|lb',
      'OBX|2|NM|^Body Height||172|cm',
      'ZDS|1.2.3^100^Application^DICOM',
    ],
  });
  const [{ attributes, stepAttributes, ...step }] = feed.steps();
  expect(step).toMatchObject({
    accessionNumber: 'ACC1',
    requestedProcedureId: 'RP1',
    stepId: 'SPS1',
    studyInstanceUid: '1.2.3',
    modality: 'CT',
    stationAeTitles: [],
    startDate: '20260302',
    startTime: '1030',
  });
  expect(byKeyword(attributes)).toEqual({
    RequestedProcedureDescription: 'Head',
    RequestedProcedureCodeSequence: [
      { CodeValue: 'C', CodingSchemeDesignator: 'L', CodeMeaning: 'Head' },
    ],
    RequestedProcedurePriority: 'STAT',
    RequestedProcedureComments: 'Line 1\r\nLine 2',
    PlacerOrderNumberImagingServiceRequest: 'PL1',
    FillerOrderNumberImagingServiceRequest: 'FI1',
    OrderPlacerIdentifierSequence: [{ LocalNamespaceEntityID: 'HIS' }],
    ReferringPhysicianName: 'REF^RITA^^DR^JR',
    RequestingPhysician: 'ASK^ADA',
    AdmissionID: 'V1',
    IssuerOfAdmissionIDSequence: [{ LocalNamespaceEntityID: 'HIS' }],
    RouteOfAdmissions: 'I',
    PregnancyStatus: '3',
    MedicalAlerts: 'Pacemaker',
    Allergies: 'Iodine',
    InstitutionName: 'GENERAL',
    PatientWeight: '69.853',
    PatientSize: '1.72',
  });
  expect(byKeyword(stepAttributes)).toEqual({
    ScheduledProcedureStepDescription: 'Protocol one',
    ScheduledProtocolCodeSequence: [
      { CodeValue: 'P1', CodingSchemeDesignator: '99P', CodeMeaning: 'Protocol one' },
    ],
    ScheduledPerformingPhysicianName: 'TECH^TOM',
  });
  expect(byKeyword(feed.patients()[0].attributes).PatientComments).toBe('About the patient');
});

describe('identifiers', () => {
  test.each([
    [{ 3: 'FI1' }, 'FI1'],
    [{}, 'O1'],
    [{ 3: 'F'.repeat(17) }, 'O1'],
  ])(
    'the accession number falls back to the filler, then the placer number',
    async (orc, expected) => {
      expect((await itemOf({ orc })).accessionNumber).toBe(expected);
    },
  );

  test('what is missing is made up to fit DICOM', async () => {
    const item = await itemOf({ orc: { 2: 'O'.repeat(20) }, obr: { 20: 'S'.repeat(17) } });
    expect(isValidUid(item.studyInstanceUid)).toBe(true);
    for (const id of [item.accessionNumber, item.requestedProcedureId, item.stepId]) {
      expect(id).toMatch(/^(A|RP|SPS)[0-9A-F]+$/);
      expect(id).toHaveLength(16);
    }
    expect([item.startDate, item.startTime]).toEqual(['20260301', '120000']);
    expect(item.warnings).toContainEqual(expect.stringMatching(/^OBR-20 has 17 characters/));
  });

  test.each([
    [{ obr: { 18: 'A'.repeat(17) } }, /^102 OBR-18 has 17 characters, and DICOM allows 16/],
    [{ after: ['ZDS|1.2.x'] }, /^102 ZDS-1 is not a UID/],
    [{ orc: { 7: '^^^20260230' } }, /^102 ORC-7.4 is not a valid time/],
  ])('%j is refused, not cut or replaced', async (parts, fault) => {
    expect(await testFeed().fault(order(parts))).toMatch(fault);
  });
});

test('escapes are undone once, and no backslash or caret reaches DICOM as a delimiter', async () => {
  const item = await itemOf({
    pid: { 5: 'A\\S\\B^C\\E\\D' },
    obr: { 4: 'X^L4\\5 \\T\\ S1 \\E\\T\\E\\' },
  });
  expect(item.RequestedProcedureDescription).toBe('L4/5 & S1 /T/');
  expect(item.feed.orders()[0].patient.name).toBe('A B^C D');
  expect(item.feed.resource('ServiceRequest').code.concept.text).toBe('L4\\5 & S1 \\T\\');
});

test.each([
  ['ZDS|1.2.3^room.CT.1^CT.1', ['room.CT.1'], 'CT.1'],
  ['ZDS|1.2.3^100^Application^DICOM', [], undefined],
  ['ZDS|1.2.3^RIS^Application^DICOM', [], undefined],
])('%s names the stations %j', async (zds, stations, name) => {
  const item = await itemOf({ after: [zds] });
  expect([item.stationAeTitles, item.ScheduledStationName]).toEqual([stations, name]);
});

test('a field map decides for the worklist and for FHIR alike', async () => {
  const fieldMap = {
    PatientName: 'PID-6',
    PatientID: 'PID-2',
    AccessionNumber: 'ZXX-9, ZXX-1.2',
    ScheduledStationAETitle: 'ORC-18',
  };
  const parts = {
    pid: { 2: 'MRN7', 5: 'B-1', 6: 'TEST^BETA' },
    orc: { 18: 'CT01~CT02' },
    after: ['ZXX|a^ACC9'],
  };
  const { feed, accessionNumber, stationAeTitles } = await itemOf(parts, { fieldMap });
  expect([accessionNumber, stationAeTitles]).toEqual(['ACC9', ['CT01', 'CT02']]);
  expect(feed.orders()[0].patient).toMatchObject({ identity: { id: 'MRN7' }, name: 'TEST^BETA' });
  expect(feed.resource('Patient').name).toEqual([{ family: 'TEST', given: ['BETA'] }]);
});

test.each([
  ['no offset: the site', '20260301080000', '202607011000', '1000', '2026-07-01T10:00:00+02:00'],
  [
    'its own offset',
    '20260301080000+0100',
    '202607011000-0400',
    '1600',
    '2026-07-01T10:00:00-04:00',
  ],
  [
    "MSH-7's offset",
    '20260701080000+0000',
    '20260701100005.25',
    '120005.25',
    '2026-07-01T10:00:05.25+00:00',
  ],
  [
    'a local sender, beyond DST',
    '20260301080000+0100',
    '202607011000',
    '1000',
    '2026-07-01T10:00:00+02:00',
  ],
  [
    'the doubled hour: its first',
    '20261025010000',
    '202610250230',
    '0230',
    '2026-10-25T02:30:00+02:00',
  ],
  [
    'the doubled hour, by MSH-7',
    '20261025022000+0100',
    '202610250230',
    '0230',
    '2026-10-25T02:30:00+01:00',
  ],
  ['a date alone', '20260301080000-1100', '20260701', '000000', '2026-07-01'],
])('a start time with %s', async (_case, sent, start, time, fhir) => {
  const item = await itemOf({ msh: { 7: sent }, orc: { 7: `^^^${start}` } }, undefined, {
    timeZone: 'Europe/Berlin',
  });
  expect([item.startDate, item.startTime]).toEqual([start.slice(0, 8), time]);
  expect(item.feed.resource('ServiceRequest').occurrenceDateTime).toBe(fhir);
});

test.each([
  ['NMR', {}, ['MR']],
  ['RAD', {}, ['OT']],
  ['HM', {}, []],
  ['', {}, []],
  ['', { defaultModality: 'US' }, ['US']],
  ['LAB', { defaultModality: 'US' }, []],
  ['KERN', { modalityCodes: [{ code: 'KERN', modality: 'MR' }] }, ['MR']],
  ['PT', { modalityCodes: [{ code: 'PT' }] }, []],
])('OBR-24 "%s" from a sender with %j gives the steps %j', async (code, sender, modalities) => {
  const feed = testFeed({}, sender);
  await feed.send(order({ obr: { 24: code } }));
  expect(feed.steps().map((step) => step.modality)).toEqual(modalities);
  expect(feed.resources('ServiceRequest')).toHaveLength(1);
});
