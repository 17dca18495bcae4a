import { describe, expect, test } from 'vitest';
import { adt, segment } from '../../testing/messages.ts';
import { from, hospital, jane, line, orm, oru, richard } from '../../testing/people.ts';

const statuses = (feed) => feed.items().map(({ accession, status }) => `${accession} ${status}`);
const weight = (value, unit, fields = {}) =>
  segment('OBX', { 1: '1', 2: 'NM', 3: '29463-7^Body weight^LN', 5: value, 6: unit, ...fields });

describe('a changed order', () => {
  test.each(['KR^KNEE RIGHT^L', 'KR^KNEE RIGHT', '^KNEE RIGHT'])(
    'keeps nothing of the old procedure beside %s',
    async (service) => {
      const feed = hospital();
      await feed.send(
        orm(jane(), 'NW|O1', {
          4: 'KL^KNEE LEFT^L^PKL^KNEE LEFT PROTOCOL^L',
          44: 'KL^KNEE LEFT^L',
          46: 'L^Left^HL70495',
        }),
      );
      await feed.send(orm(jane(), 'XO|O1', { 4: service }));
      expect(feed.items()).toMatchObject([
        {
          RequestedProcedureDescription: 'KNEE RIGHT',
          ScheduledProcedureStepDescription: 'KNEE RIGHT',
        },
      ]);
      expect(JSON.stringify([feed.items(), feed.resources('ServiceRequest')])).not.toMatch(
        /left|"P?KL"/i,
      );
    },
  );

  test('says the side of OBR-46 in words, and follows it', async () => {
    const feed = hospital();
    for (const [control, code, side] of [
      ['NW', 'L^Left^HL70495', 'Left'],
      ['XO', 'R', 'Right'],
    ]) {
      await feed.send(orm(jane(), `${control}|O1`, { 4: 'K^KNEE^L', 46: code }));
      const description = `KNEE ${side.toUpperCase()}`;
      expect(feed.items()).toMatchObject([
        {
          RequestedProcedureDescription: description,
          ScheduledProcedureStepDescription: description,
        },
      ]);
      expect(feed.resource('ServiceRequest').bodySite).toMatchObject([{ text: side }]);
    }
  });
});

describe("an order's numbers", () => {
  const chest = { 4: 'CTCHEST^CT chest^L', 18: 'A2' };

  test.each(['two messages', 'one message'])(
    'keep two orders with one placer number apart, in %s',
    async (how) => {
      const feed = hospital();
      const [head, second] = [orm(jane(), 'NW|P1', { 18: 'A1' }), orm(jane(), 'NW|P1', chest)];
      await feed.sendAll(
        ...(how === 'two messages'
          ? [head, second]
          : [head + second.slice(second.indexOf('ORC|'))]),
      );
      await feed.send(orm(jane(), 'CA|P1', { 18: 'A1' }));
      expect(statuses(feed)).toEqual(['A1 CANCELED', 'A2 SCHEDULED']);
    },
  );

  test('count within their sender', async () => {
    const feed = hospital();
    await feed.sendAll(
      orm(jane(), 'NW|100', { 18: 'R100' }),
      from(orm(jane(), 'NW|100', { 18: 'C100' }), 'CARDIO'),
    );
    await feed.sendAll(
      from(orm(jane(), 'CA|100'), 'CARDIO'),
      from(orm(richard(), 'NW|100', { 18: 'W100' }), 'RIS', 'WEST'),
    );
    expect(statuses(feed)).toEqual(['R100 SCHEDULED', 'C100 CANCELED', 'W100 SCHEDULED']);
  });

  test('let another system change an order whose numbers all agree', async () => {
    const feed = hospital();
    await feed.sendAll(
      from(orm(jane(), 'NW|100', { 18: 'H100' }), 'HIS'),
      orm(jane(), 'CA|100', { 18: 'H100' }),
    );
    expect(statuses(feed)).toEqual(['H100 CANCELED']);
  });

  test.each([{ 18: 'A10' }, { 3: 'A10' }, { 2: 'A10' }])(
    'lead a cancel and a report to it by the accession number in %j',
    async (numbers) => {
      const [cancelled, reported] = [hospital(), hospital()];
      for (const feed of [cancelled, reported])
        await feed.send(orm(jane(), 'NW|P10|F10', { 18: 'A10' }));
      await cancelled.send(orm(jane(), 'CA', numbers));
      expect(cancelled.resources('ServiceRequest')).toMatchObject([{ status: 'revoked' }]);
      await reported.send(oru(jane(), numbers, line('Normal.')));
      const basedOn = [{ reference: `ServiceRequest/${reported.resource('ServiceRequest').id}` }];
      expect(reported.resources('DiagnosticReport')).toMatchObject([{ basedOn, study: [{}] }]);
    },
  );
});

describe('what the technologist must know', () => {
  const pv1 = (place: string, more = {}) => segment('PV1', { 2: 'I', 3: place, 19: 'V1', ...more });

  test('follows ADT on open steps, and reaches a later order that is silent', async () => {
    const feed = hospital();
    await feed.sendAll(
      orm(jane(), 'NW|O1', {}, pv1('WARD1'), weight(60, 'kg')),
      adt('A02', jane(), pv1('ICU')),
    );
    await feed.send(
      adt('A08', jane(), pv1('ICU', { 15: 'B6' }), weight(72, 'kg'), 'AL1|1||^Iodinated contrast'),
    );
    await feed.send(orm(jane(), 'NW|O2'));
    const known = {
      CurrentPatientLocation: 'ICU',
      PatientWeight: '72',
      Allergies: 'Iodinated contrast',
      PregnancyStatus: '3',
    };
    expect(feed.items()).toMatchObject([known, known]);
  });

  test('has the allergies that A60 adds and deletes', async () => {
    const feed = hospital();
    await feed.sendAll(
      orm(jane(), 'NW|O1'),
      adt('A60', jane(), 'IAM|1||^Latex|||A', 'IAM|2||^Iodine|||A'),
      adt('A60', jane(), 'IAM|1||^Latex|||D'),
    );
    expect(feed.items()).toMatchObject([{ Allergies: 'Iodine' }]);
  });

  test.each([
    ['withdrawn', weight(700, 'kg', { 11: 'W' })],
    ['not obtained', weight(99, 'kg', { 11: 'X' })],
    ['older', weight(45, 'kg', { 14: '20150101' })],
    ['a birth weight', weight(3200, 'g', { 3: '8339-4^Weight^LN' })],
  ])('has no weight that is %s', async (_kind, wrong) => {
    for (const observations of [
      [weight(70, 'kg'), wrong],
      [wrong, weight(70, 'kg')],
    ]) {
      const feed = hospital();
      await feed.send(orm(jane(), 'NW|O1', {}, ...observations));
      expect(feed.items()).toMatchObject([{ PatientWeight: '70' }]);
    }
  });

  test('loses the old weight to a newer one that cannot be converted', async () => {
    const feed = hospital();
    await feed.send(orm(jane(), 'NW|O1', {}, weight(70, 'kg')));
    expect((await feed.send(orm(jane(), 'XO|O1', {}, weight(2000, 'oz')))).warnings.join()).toMatch(
      /PatientWeight is empty/,
    );
    expect(feed.items()[0].PatientWeight).toBeFalsy();
  });
});

describe("a step's status", () => {
  test('is completed by the final report of its own order', async () => {
    const feed = hospital();
    await feed.sendAll(
      orm(jane(), 'NW|O1', { 18: 'A1' }),
      orm(jane(), 'NW|O2', { 18: 'A2' }),
      orm(jane(), 'NW|O3', { 18: 'A3' }),
    );
    await feed.sendAll(
      oru(jane(), { 2: 'O1' }, line('Normal.')),
      oru(jane(), { 2: 'O2', 25: 'P' }, line('Draft.')),
      oru(richard(), { 18: 'A3' }, line('His.')),
    );
    expect(statuses(feed)).toEqual(['A1 COMPLETED', 'A2 SCHEDULED', 'A3 SCHEDULED']);
    expect(feed.resource('ServiceRequest').status).toBe('completed');
  });

  test("is ARRIVED after A10, for that day's steps alone", async () => {
    const feed = hospital();
    await feed.sendAll(
      orm(jane(), 'NW|O1|||||^^^202603011400', { 18: 'A1' }),
      orm(jane(), 'NW|O2|||||^^^202603021400', { 18: 'A2' }),
    );
    await feed.send(adt('A10', jane()));
    expect(statuses(feed)).toEqual(['A1 ARRIVED', 'A2 SCHEDULED']);
  });
});
