import { describe, expect, test } from 'vitest';
import { adt, segment } from '../../testing/messages.ts';
import { hospital, jane, line, orm, oru, patientRef, richard } from '../../testing/people.ts';

const visit = (number: string, fields = {}) => segment('PV1', { 2: 'O', 19: number, ...fields });
const whoOf = (feed) => feed.items().map(({ who }) => who);

describe('identifiers', () => {
  test.each(['A40', 'A34', 'A47'])(
    "a prior ID in %s has PID-3's issuer, not the site's",
    async (trigger) => {
      const feed = hospital();
      await feed.sendAll(orm(richard('15^^^GEN'), 'NW|O1'), orm(jane('15^^^WEST'), 'NW|O2'));
      await feed.send(adt(trigger, jane('16^^^WEST'), 'MRG|15'));
      expect(whoOf(feed)).toEqual(['15 GEN ROE^RICHARD', '16 WEST DOE^JANE']);
    },
  );

  test('a prior ID without an issuer is refused where PID-3 has several', async () => {
    const merge = adt('A40', jane('16^^^WEST^MR~17^^^EAST^MR'), 'MRG|15');
    expect(await hospital().fault(merge)).toMatch(
      /^101 MRG-1.4 is empty, and PID-3 has IDs of several/,
    );
  });

  test('two universal IDs are two issuers, under one name too', async () => {
    const feed = hospital();
    await feed.sendAll(
      orm(jane('14^^^MRN&2.999.1&ISO'), 'NW|O1'),
      orm(richard('14^^^MRN&2.999.2&ISO'), 'NW|O2'),
    );
    await feed.send(orm(jane('14^^^MRN&2.999.1&ISO'), 'NW|O3'));
    expect(whoOf(feed)).toEqual(['14 MRN DOE^JANE', '14 2.999.2 ROE^RICHARD', '14 MRN DOE^JANE']);
  });

  test.each([
    ['14^^^GEN&2.999.1&ISO', '14^^^&2.999.1&ISO'],
    ['14^^^&2.999.1&ISO', '14^^^GEN&2.999.1&ISO'],
    ['40^^^EAST^MR~41^^^WEST^MR', '41^^^WEST^MR~40^^^EAST^MR'],
    ['40^^^EAST^MR~41^^^WEST^MR', '41^^^WEST^MR'],
    ['41^^^WEST^MR', '40^^^EAST^MR~41^^^WEST^MR'],
    ['40~41', '41~40'],
  ])('%s and %s are one patient', async (first, second) => {
    const feed = hospital();
    await feed.sendAll(orm(jane(first), 'NW|O1'), orm(jane(second), 'NW|O2'));
    expect(feed.active()).toHaveLength(1);
    expect(new Set(whoOf(feed)).size).toBe(1);
  });

  test('a declared authority is one issuer under each of its names', async () => {
    const feed = hospital({
      assigningAuthorities: [{ name: 'WEST', otherNames: ['W'], oid: '2.999.2' }],
    });
    for (const [index, id] of ['5^^^&2.999.2&ISO', '5^^^W', '5^^^WEST'].entries())
      await feed.send(orm(jane(id), `NW|O${index}`));
    expect(new Set(whoOf(feed))).toEqual(new Set(['5 WEST DOE^JANE']));
  });

  test('an update that lists a retired ID first reaches the survivor', async () => {
    const feed = hospital();
    await feed.sendAll(
      orm(jane('40^^^EAST'), 'NW|O1'),
      adt('A40', jane('41^^^EAST'), 'MRG|40^^^EAST'),
    );
    await feed.send(adt('A08', jane('40^^^EAST^MR~41^^^EAST^MR', { 5: 'MARRIED^JANE' })));
    expect(feed.active()).toMatchObject([{ name: [{ family: 'MARRIED' }] }]);
  });
});

describe('another person under an ID', () => {
  test('is refused under a retired ID, where the same person reaches the survivor', async () => {
    const feed = hospital();
    await feed.send(adt('A40', jane('21'), 'MRG|20'));
    expect(await feed.fault(orm(richard('20'), 'NW|O1'))).toMatch(/^205 PID-3/);
    expect(await feed.fault(orm(jane('20', { 5: 'DOE^JOAN' }), 'NW|O1'))).toMatch(/^205 PID-3/);
    await feed.send(orm(jane('20'), 'NW|O1'));
    expect(whoOf(feed)).toEqual(['21 GEN DOE^JANE']);
  });

  test.each([
    ['an update', adt('A08', richard('90'))],
    ['a merge', adt('A40', richard('90'), 'MRG|91')],
    ['an order', orm(richard('90'), 'NW|O2')],
    ['a report', oru(richard('90'), { 3: 'F2' }, line('Normal.'))],
  ])("does not take the first one's orders by %s", async (_kind, text) => {
    const feed = hospital();
    await feed.sendAll(adt('A04', jane('90')), orm(jane('90'), 'NW|O1'), adt('A04', richard('91')));
    expect((await feed.send(text)).warnings.join()).toMatch(/person/);
    const { subject } = feed.resource('ServiceRequest');
    expect(
      feed.resources('Patient').find(({ id }) => subject.reference.endsWith(id)).name,
    ).toMatchObject([{ family: 'DOE' }]);
    const subjects = ['ServiceRequest', 'DiagnosticReport'].flatMap((type) =>
      feed.resources(type).map(({ subject }) => subject.reference),
    );
    expect(new Set(subjects).size).toBe(subjects.length);
  });

  test.each([
    ['a marriage', {}, { 5: 'MARRIED^JANE' }],
    ['a corrected birth date', {}, { 7: '19800110' }],
    ['the naming of an unknown patient', { 5: 'TRAUMA^ALPHA', 7: '', 8: 'U' }, {}],
    ['the naming of a John Doe', { 5: 'DOE^JOHN', 7: '', 8: 'U' }, { 5: 'POE^ANNA' }],
  ])('is not what %s is', async (_kind, before, after) => {
    const feed = hospital();
    await feed.sendAll(adt('A04', jane('90', before)), orm(jane('90', before), 'NW|O1'));
    expect((await feed.send(adt('A08', jane('90', after)))).warnings).toEqual([]);
    expect(feed.resources('Patient')).toHaveLength(1);
  });
});

describe('the events that merge and move', () => {
  test.each(['A18', 'A30', 'A34', 'A36', 'A39', 'A46'])(
    '%s retires the ID in MRG-1',
    async (trigger) => {
      const feed = hospital();
      await feed.sendAll(orm(jane('30'), 'NW|O1'), adt(trigger, jane('31'), 'MRG|30^^^GEN'));
      expect(whoOf(feed)).toEqual(['31 GEN DOE^JANE']);
    },
  );

  test.each(['A24', 'A43', 'A48', 'A51'])(
    '%s, which is not applied, is refused',
    async (trigger) => {
      expect(await hospital().fault(adt(trigger, jane(), 'MRG|2'))).toMatch(/^201 /);
    },
  );

  test('A45 moves the visit in MRG-5 with its order and report, and no other', async () => {
    const feed = hospital();
    await feed.sendAll(
      orm(jane('31'), 'NW|O1', {}, visit('V31')),
      orm(jane('31'), 'NW|O2', {}, visit('V32')),
    );
    await feed.send(oru(`${jane('31')}\r${visit('V31')}`, { 2: 'O1', 25: 'P' }, line('Normal.')));
    await feed.send(adt('A45', richard('32'), 'MRG|31^^^GEN||||V31'));
    expect(whoOf(feed)).toEqual(['32 GEN ROE^RICHARD', '31 GEN DOE^JANE']);
    for (const type of ['Encounter', 'ServiceRequest']) {
      expect(feed.resources(type).map(({ subject }) => subject)).toEqual([
        patientRef('32'),
        patientRef('31'),
      ]);
    }
    for (const type of ['DiagnosticReport', 'Observation'])
      expect(feed.resource(type).subject).toEqual(patientRef('32'));
    await feed.send(adt('A03', richard('32'), visit('V31')));
    expect(feed.resources('Encounter').map(({ status }) => status)).toEqual([
      'completed',
      'in-progress',
    ]);
  });

  test.each([
    ['A06', 'O', 'I', 'IMP'],
    ['A07', 'I', 'O', 'AMB'],
  ])('%s changes the class of the visit', async (trigger, before, after, code) => {
    const feed = hospital();
    await feed.sendAll(
      adt('A04', jane(), visit('V1', { 2: before })),
      adt(trigger, jane(), visit('V1', { 2: after })),
    );
    expect(feed.resources('Encounter')).toMatchObject([{ class: [{ coding: [{ code }] }] }]);
  });

  test.each(['A06', 'A50', 'A42'])(
    '%s gives a visit, and its orders, the new number',
    async (trigger) => {
      const feed = hospital();
      await feed.sendAll(
        orm(jane(), 'NW|O1', {}, visit('V1')),
        adt(trigger, jane(), 'MRG|1||||V1', visit('V2')),
      );
      await feed.send(adt('A03', jane(), visit('V2')));
      expect(feed.resources('Encounter')).toMatchObject([
        { identifier: [{ value: 'V2' }], status: 'completed' },
      ]);
      expect(feed.items()).toMatchObject([{ AdmissionID: 'V2' }]);
    },
  );

  test('A44 moves an account, and A49 renumbers it', async () => {
    const feed = hospital();
    await feed.send(adt('A04', jane('1', { 18: 'AC1' })).replace('ADT^A04', 'BAR^P01'));
    await feed.send(adt('A44', richard('2', { 18: 'AC1' }), 'MRG|1||AC1'));
    await feed.send(adt('A49', richard('2', { 18: 'AC2' }), 'MRG|||AC1'));
    expect(feed.resources('Account')).toMatchObject([
      { identifier: [{ value: 'AC2' }], subject: [patientRef('2')] },
    ]);
  });

  test('A37 gives each order and report back, and the two IDs can be merged anew', async () => {
    const feed = hospital();
    await feed.sendAll(
      orm(jane('1'), 'NW|O1'),
      oru(jane('1'), { 2: 'O1', 25: 'P' }, line('Hers.')),
      orm(richard('2'), 'NW|O2'),
    );
    await feed.sendAll(adt('A40', richard('2'), 'MRG|1'), adt('A37', richard('2'), jane('1')));
    expect(whoOf(feed)).toEqual(['1 GEN DOE^JANE', '2 GEN ROE^RICHARD']);
    for (const type of ['DiagnosticReport', 'Observation'])
      expect(feed.resource(type).subject).toEqual(patientRef('1'));
    expect(feed.active().map(({ link }) => link)).toEqual([undefined, undefined]);
    await feed.send(adt('A40', jane('1'), 'MRG|2'));
    expect(whoOf(feed)).toEqual(['1 GEN DOE^JANE', '1 GEN DOE^JANE']);
  });
});
