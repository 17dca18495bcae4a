import { patientResourceId } from '@gantry/runtime';
import { describe, expect, test } from 'vitest';
import { byKeyword, testFeed } from '../../testing/feed.ts';
import { adt, message, order, pid } from '../../testing/messages.ts';

const idOf = (id: string, issuer = '') => patientResourceId({ issuer, id });

describe('demographics', () => {
  const full = {
    5: 'ROE^ANN^B^JR^DR^MD',
    7: '19800229',
    8: 'F',
    11: '1 Main St^^Town',
    13: '555-0100',
  };

  test('prefix and suffix swap places between XPN and PN', async () => {
    const feed = testFeed();
    await feed.send(adt('A28', pid('P1', full)));
    expect(feed.patients()[0].patient).toMatchObject({
      name: 'ROE^ANN^B^DR^JR MD',
      birthDate: '19800229',
      sex: 'F',
    });
    expect(feed.resource('Patient')).toMatchObject({
      id: idOf('P1'),
      name: [{ family: 'ROE', given: ['ANN', 'B'], prefix: ['DR'], suffix: ['JR MD'] }],
      birthDate: '1980-02-29',
      gender: 'female',
      telecom: [{ system: 'phone', value: '555-0100', use: 'home' }],
    });
  });

  test('an empty field keeps its value, and a message that changes nothing publishes nothing', async () => {
    const feed = testFeed();
    await feed.send(adt('A28', pid('P1', full)));
    expect((await feed.send(adt('A31', 'PID|||P1||^^'))).events).toEqual([]);
  });

  test('"" deletes a value, also a date or one part of a name', async () => {
    const feed = testFeed();
    await feed.sendAll(
      adt('A28', pid('P1', full)),
      adt('A08', pid('P1', { 5: 'ROE^""', 7: '""', 11: '""^""' })),
    );
    const [{ patient, attributes }] = feed.patients();
    expect(patient).toMatchObject({ name: 'ROE', birthDate: '', sex: 'F' });
    expect(byKeyword(attributes)).toEqual({ PatientTelephoneNumbers: '555-0100' });
    const { name, birthDate, address } = feed.resource('Patient');
    expect([name, birthDate, address]).toEqual([[{ family: 'ROE' }], undefined, undefined]);
  });

  test.each([
    ['U', '', 'unknown'],
    ['A', 'O', 'other'],
    ['m', 'M', 'male'],
  ])('sex %s is "%s" in DICOM and %s in FHIR', async (code, sex, gender) => {
    const feed = testFeed();
    await feed.send(adt('A28', pid('P1', { 8: code })));
    expect([feed.patients()[0].patient.sex, feed.resource('Patient').gender]).toEqual([
      sex,
      gender,
    ]);
  });

  test.each([
    ['1980', '', '1980'],
    ['19800101003000+1400', '19800101', '1980-01-01'],
    ['19801345', '', undefined],
  ])('the birth date %s is neither shifted nor padded', async (given, dicom, fhir) => {
    const feed = testFeed({ timeZone: 'America/Los_Angeles' });
    await feed.send(adt('A28', pid('P1', { 7: given })));
    expect([feed.patients()[0].patient.birthDate, feed.resource('Patient').birthDate]).toEqual([
      dicom,
      fhir,
    ]);
  });

  test('a sender with updatePatients: false registers patients and changes none', async () => {
    const feed = testFeed({}, { updatePatients: false });
    await feed.sendAll(order(), adt('A08', pid('P1', { 5: 'TEST^ALP' })));
    expect(feed.patients()).toMatchObject([{ version: 1, patient: { name: 'TEST^ALPHA' } }]);
  });

  test('the legal name counts, with its ideographic and phonetic forms', async () => {
    const feed = testFeed();
    await feed.send(
      adt(
        'A28',
        pid('P1', { 5: 'NICK^^^^^^N~山田^太郎^^^^^L^I~YAMADA^TARO^^^^^L^A~ヤマダ^タロウ^^^^^L^P' }),
      ),
    );
    expect(feed.patients()[0].patient.name).toBe('YAMADA^TARO=山田^太郎=ヤマダ^タロウ');
  });

  test('a UTF-8 order meets a patient who was registered in Latin-1', async () => {
    const feed = testFeed();
    await feed.send(
      Buffer.from(
        message('ADT^A04', [pid('P1', { 5: 'MÜLLER^JÖRG' })], { 18: '8859/1' }),
        'latin1',
      ),
    );
    await feed.send(
      order({ msh: { 18: 'UNICODE UTF-8' }, pid: { 5: '' }, obr: { 4: 'X^Κρανίο' } }),
    );
    expect(feed.orders()[0].patient.name).toBe('MÜLLER^JÖRG');
    expect(byKeyword(feed.steps()[0].attributes).RequestedProcedureDescription).toBe('Κρανίο');
  });
});

describe('identity', () => {
  const ids = '123^^^SSA^SS~77^^^OTHER^MR~42^^^GENERAL&1.2.3&ISO^MR~9^^^OTHER^PT';

  test.each([
    [{ issuerOfPatientId: 'GENERAL' }, {}, { issuer: 'GENERAL', id: '42' }],
    [{}, {}, { issuer: 'OTHER', id: '77' }],
    [
      { issuerOfPatientId: 'GENERAL' },
      { issuerOfPatientId: 'OTHER', patientIdType: 'PT' },
      { issuer: 'OTHER', id: '9' },
    ],
  ])('of several IDs, issuer and then type decide', async (site, sender, identity) => {
    const feed = testFeed(site, sender);
    await feed.send(adt('A28', pid(ids)));
    expect(feed.patients()[0].patient.identity).toEqual(identity);
    const { identifier } = feed.resource('Patient');
    expect(identifier[0]).toMatchObject({
      value: identity.id,
      assigner: { display: identity.issuer },
    });
    expect(identifier).toContainEqual(
      expect.objectContaining({ system: 'urn:oid:1.2.3', value: '42' }),
    );
  });

  test("an ID without an issuer is the site's, and one of another issuer is another patient", async () => {
    const feed = testFeed({ issuerOfPatientId: 'GENERAL' });
    await feed.sendAll(...['P1', 'P1^^^GENERAL', 'P1^^^CLINIC'].map((id) => adt('A28', pid(id))));
    expect(feed.resources('Patient').map(({ id }) => id)).toEqual([
      idOf('P1', 'GENERAL'),
      idOf('P1', 'CLINIC'),
    ]);
  });

  test.each([
    [pid(''), /^101 PID-3 is empty/],
    [pid('""'), /^101 PID-3 is empty/],
    [pid('9'.repeat(65)), /^102 PID-3 has 65 characters/],
    [pid('A\\E\\B'), /^102 PID-3 has a backslash/],
    ['EVN|A01', /^100 The PID segment is missing/],
  ])('%s is refused', async (segmentText, fault) => {
    expect(await testFeed().fault(adt('A01', segmentText))).toMatch(fault);
  });
});
