import { patientResourceId } from '@gantry/runtime';
import { describe, expect, test } from 'vitest';
import { byKeyword, testFeed } from '../../testing/feed.ts';
import { adt, message, order, pid, segment } from '../../testing/messages.ts';

const idOf = (id: string, issuer = '') => patientResourceId({ issuer, id });
const merge = (survivor: string, retired: string, trigger = 'A40') =>
  adt(trigger, pid(survivor, { 5: '' }), `MRG|${retired}`);
const pv1 = (fields = {}) => segment('PV1', { 2: 'I', 19: 'V1', ...fields });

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

describe('merges', () => {
  test('visits and orders move to the survivor, and the old ID stays as an alias', async () => {
    const feed = testFeed();
    await feed.sendAll(
      order({ before: [pv1()] }),
      adt('A28', pid('P2', { 5: 'TEST^BETA' })),
      merge('P2', 'P1'),
    );
    const subject = { reference: `Patient/${idOf('P2')}` };
    expect(feed.resources('Patient')).toMatchObject([
      { active: false, link: [{ type: 'replaced-by', other: subject }] },
      { active: true, link: [{ type: 'replaces' }] },
    ]);
    expect(feed.patients()[1].aliases).toEqual([{ issuer: '', id: 'P1' }]);
    expect(feed.orders()).toMatchObject([{ version: 2, patient: { name: 'TEST^BETA' } }]);

    await feed.sendAll(order({ orc: { 2: 'O2' } }), adt('A03', pid('P2', { 5: '' }), pv1()));
    expect(feed.orders()[1].patient).toMatchObject({ identity: { id: 'P2' }, name: 'TEST^BETA' });
    expect(feed.resources('Encounter')).toMatchObject([{ subject, status: 'completed' }]);
    expect(feed.resources('ServiceRequest')).toMatchObject([{ subject }, { subject }]);
  });

  test('aliases follow a survivor who is merged in turn', async () => {
    const feed = testFeed();
    await feed.sendAll(merge('P2', 'P1'), merge('P3', 'P2'), order());
    expect(feed.orders()[0].patient.identity.id).toBe('P3');
    expect(
      feed
        .patients()
        .at(-1)
        .aliases.map(({ id }) => id),
    ).toEqual(['P2', 'P1']);
  });

  test('a repeat succeeds; a self-merge, a reversal and a second survivor do not', async () => {
    const feed = testFeed();
    await feed.send(merge('P2', 'P1'));
    expect((await feed.send(merge('P2', 'P1'))).events).toEqual([]);
    expect(await feed.fault(merge('P2', 'P2'))).toMatch(/^205 MRG-1 is the same as PID-3/);
    expect(await feed.fault(merge('P1', 'P2'))).toMatch(/^205 MRG-1 .*mergeReversal/);
    expect(await feed.fault(merge('P3', 'P1'))).toMatch(/^205 MRG-1 was already merged/);
    expect(await feed.fault(merge('P3', ''))).toMatch(/^101 MRG-1 is empty/);
  });

  test('with mergeReversal: Swap, the two change places', async () => {
    const feed = testFeed({ hl7: { mergeReversal: 'Swap' } });
    await feed.sendAll(order(), merge('P2', 'P1'), merge('P1', 'P2'));
    expect(feed.resources('Patient').map(({ active }) => active)).toEqual([true, false]);
    const [survivor, former] = feed.patients();
    expect(survivor.aliases).toEqual([{ issuer: '', id: 'P2' }]);
    expect(survivor.version).toBeGreaterThan(former.version);
    expect(feed.orders()[0].patient.identity.id).toBe('P1');
  });

  test("A47 takes the details along, but never to another patient's ID", async () => {
    const feed = testFeed();
    await feed.sendAll(
      adt('A28', pid('P1', { 7: '19700101' })),
      adt('A28', pid('P3')),
      merge('P2', 'P1', 'A47'),
    );
    expect(feed.patients().at(-1).patient).toMatchObject({
      identity: { id: 'P2' },
      name: 'TEST^ALPHA',
      birthDate: '19700101',
    });
    expect(feed.resources('Patient')[2].identifier).toMatchObject([{ value: 'P2' }]);
    expect(await feed.fault(merge('P3', 'P2', 'A47'))).toMatch(
      /^205 PID-3 belongs to another patient/,
    );
  });
});

describe('visits', () => {
  test.each(['V1', ''])(
    'a stay with the visit number "%s" goes through its events',
    async (number) => {
      const feed = testFeed({ timeZone: 'Europe/Berlin' });
      const after = async (trigger: string, fields = {}) => {
        await feed.send(adt(trigger, pid(), pv1({ 19: number, ...fields })));
        expect(feed.resources('Encounter')).toHaveLength(1);
        const { status, location, actualPeriod } = feed.resource('Encounter');
        return { status, places: location?.map((one) => one.location.display), ...actualPeriod };
      };
      const start = '2026-03-01T07:00:00+01:00';
      expect(await after('A05')).toEqual({ status: 'planned' });
      expect(await after('A01', { 3: 'W1^10', 44: '202603010700' })).toEqual({
        status: 'in-progress',
        places: ['W1 10'],
        start,
      });
      expect((await after('A02', { 3: 'ICU' })).places).toEqual(['W1 10', 'ICU']);
      expect((await after('A12', { 3: 'W1^10' })).places).toEqual(['W1 10']);
      expect(await after('A03', { 45: '202604021000' })).toMatchObject({
        status: 'completed',
        end: '2026-04-02T10:00:00+02:00',
      });
      expect((await after('A08')).status).toBe('completed');
      expect(await after('A13')).toEqual({ status: 'in-progress', places: ['W1 10'], start });
      expect((await after('A11')).status).toBe('cancelled');
      expect(feed.resource('Encounter').class[0].coding[0].code).toBe('IMP');
    },
  );

  test("an order names its visit and does not change it, and another patient's is another", async () => {
    const feed = testFeed();
    await feed.sendAll(
      adt('A04', pid(), pv1({ 2: 'E' })),
      order({ before: [pv1()] }),
      adt('A04', pid('P2'), pv1()),
    );
    const [first, second] = feed.resources('Encounter');
    expect(feed.orders()[0].encounterId).toBe(first.id);
    expect(first.class[0].coding[0].code).toBe('EMER');
    expect(second.subject.reference).toBe(`Patient/${idOf('P2')}`);
  });
});
