import { Hl7Error } from '@gantry/hl7';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { testFeed } from '../testing/feed.ts';
import { message, order, pid, segment } from '../testing/messages.ts';
import { messageTypes } from './message-types.ts';

describe('results', () => {
  const oru = (status: string, ...results: string[]) =>
    message('ORU^R01', [
      pid(),
      segment('OBR', { 2: 'O1', 4: 'CTHEAD^CT head^L', 7: '202603010900', 25: status }),
      ...results,
    ]);

  test('a report refers to its order, and a correction replaces the result', async () => {
    const feed = testFeed();
    await feed.sendAll(
      order(),
      oru('P', 'OBX|1|NM|2160-0^Creatinine^LN||1.4|mg/dL^^UCUM|0.6-1.2|H|||P', 'OBX|2|ST|X||kept'),
      oru('C', 'OBX|1|NM|2160-0^Creatinine^LN||1.1|mg/dL^^UCUM|0.6-1.2||||C'),
    );
    const observations = feed.resources('Observation');
    expect(feed.resources('DiagnosticReport')).toMatchObject([
      {
        status: 'corrected',
        basedOn: [{ reference: `ServiceRequest/${feed.orders()[0].orderId}` }],
        result: observations.map(({ id }) => ({ reference: `Observation/${id}` })),
      },
    ]);
    expect(observations[0]).toMatchObject({
      status: 'corrected',
      valueQuantity: { value: 1.1, system: 'http://unitsofmeasure.org', code: 'mg/dL' },
      referenceRange: [{ low: { value: 0.6 }, high: { value: 1.2 } }],
    });
    expect(observations[0]).not.toHaveProperty('interpretation');
  });

  test.each([
    ['NM', '<5', { valueQuantity: { value: 5, comparator: '<' } }],
    ['NM', '1,5', { valueString: '1,5' }],
    ['SN', '>=^10', { valueQuantity: { value: 10, comparator: '>=' } }],
    ['SN', '^1^:^128', { valueRatio: { numerator: { value: 1 }, denominator: { value: 128 } } }],
    ['SN', '^2^-^4', { valueRange: { low: { value: 2 }, high: { value: 4 } } }],
    ['CWE', '27268008^Salmonella^SCT', { valueCodeableConcept: { text: 'Salmonella' } }],
    ['DT', '20260102', { valueDateTime: '2026-01-02' }],
  ])('%s %s', async (type, value, expected) => {
    const feed = testFeed();
    await feed.send(oru('F', `OBX|1|${type}|X||${value}`));
    expect(feed.resource('Observation')).toMatchObject(expected);
  });

  test('lines of text are joined, and a document in pieces is put together', async () => {
    const feed = testFeed();
    const lines = ['One\\.br\\two', '', 'Three\nfour'].map((line) => `OBX||TX|R||${line}`);
    await feed.send(
      oru('F', ...lines, 'OBX||ED|D||^AP^PDF^Base64^JVBE', 'OBX||ED|D||^AP^PDF^Base64^Ri0x'),
    );
    expect(feed.resource('DiagnosticReport')).toMatchObject({
      conclusion: 'One\ntwo\n\nThree\nfour',
      presentedForm: [{ contentType: 'application/pdf', data: btoa('%PDF-1') }],
    });
    expect(feed.resources('Observation')).toHaveLength(1);
  });

  test('each patient of a message gets their own results', async () => {
    const feed = testFeed();
    await feed.send(
      message(
        'ORU^R01',
        ['P1', 'P2'].flatMap((id) => [pid(id), 'OBR|1||F1|X', `OBX|1|ST|X||of ${id}`]),
      ),
    );
    const expected = feed.resources('Patient').map(({ id, identifier }) => ({
      subject: { reference: `Patient/${id}` },
      valueString: `of ${identifier[0].value}`,
    }));
    expect(feed.resources('Observation')).toMatchObject(expected);
  });
});

test('an appointment is booked, moved, changed and cancelled', async () => {
  const feed = testFeed({ timeZone: 'Europe/Berlin' });
  const after = async (trigger: string, sch: Record<number, string>, ...rest: string[]) => {
    await feed.send(message(`SIU^${trigger}`, [segment('SCH', { 2: 'F1', ...sch }), ...rest]));
    expect(feed.resources('Appointment')).toHaveLength(1);
    return feed.resource('Appointment');
  };
  expect(
    await after(
      'S12',
      { 1: 'A1', 9: '45', 10: 'min', 11: '^^^202603020900' },
      pid(),
      'AIP|1||7^DOC^DANA',
    ),
  ).toMatchObject({
    status: 'booked',
    start: '2026-03-02T09:00:00+01:00',
    end: '2026-03-02T09:45:00+01:00',
    participant: [
      { actor: { reference: `Patient/${feed.resource('Patient').id}` } },
      { actor: { display: 'DANA DOC' } },
    ],
  });
  expect((await after('S13', {}, 'TQ1|||||||202603031400')).end).toBe('2026-03-03T14:45:00+01:00');
  expect(await after('S14', { 7: '^Follow-up' })).toMatchObject({
    status: 'booked',
    reason: [{ concept: { text: 'Follow-up' } }],
    participant: [{}, {}],
  });
  expect((await after('S15', {})).status).toBe('cancelled');
  expect(await feed.fault(message('SIU^S15', ['SCH|A1', pid('P2')]))).toMatch(/^205 SCH-1/);
});

test('charges and credits go to the account, which P02 closes', async () => {
  const feed = testFeed();
  const patient = pid('P1', { 18: 'AC1' });
  const ft1 = (type: string) =>
    segment('FT1', {
      2: 'T1',
      4: '20260301',
      6: type,
      7: '71045^Chest^C4',
      10: '2',
      11: '100.50&USD',
    });
  await feed.sendAll(
    message('BAR^P01', [patient]),
    message('DFT^P03', [patient, ft1('CG'), ft1('CD')]),
  );
  const { id, status } = feed.resource('Account');
  expect(status).toBe('active');
  expect(feed.resources('ChargeItem')).toMatchObject(
    [1, -1].map((sign) => ({
      status: 'billable',
      account: [{ reference: `Account/${id}` }],
      quantity: { value: 2 * sign },
      totalPriceComponent: { amount: { value: 100.5 * sign, currency: 'USD' } },
    })),
  );
  await feed.send(message('BAR^P02', [patient]));
  expect(feed.resources('Account')).toMatchObject([{ status: 'inactive' }]);
  expect(await feed.fault(message('DFT^P03', [patient, 'FT1|1']))).toMatch(/^101 FT1-7/);
});

describe('master files', () => {
  const mfn = (trigger: string, event: string, ...records: string[]) =>
    message(`MFN^${trigger}`, [`MFI|F||${event}`, ...records]);

  test('staff are added, changed, deactivated, and retired by a file that replaces theirs', async () => {
    const feed = testFeed();
    const active = () => feed.resources('Practitioner').map((one) => one.active);
    await feed.send(
      mfn('M02', 'UPD', 'MFE|MAD|||D1', 'STF|D1||DOC^DANA||F', 'MFE|MAD|||D2', 'MFE|MAD|||D3'),
    );
    await feed.send(mfn('M02', 'UPD', 'MFE|MUP|||D1', 'STF|D1||NEW^DANA', 'MFE|MDC|||D2'));
    expect(feed.resource('Practitioner')).toMatchObject({
      name: [{ family: 'NEW' }],
      gender: 'female',
    });
    expect(active()).toEqual([true, false, true]);
    await feed.send(mfn('M02', 'REP', 'MFE|MAD|||D3'));
    expect(active()).toEqual([false, false, true]);
    expect(await feed.fault(mfn('M02', 'UPD', 'MFE|XXX|||D1'))).toMatch(/^103 MFE-1/);
  });

  test('charges and tests are defined', async () => {
    const feed = testFeed();
    await feed.sendAll(
      mfn('M04', 'UPD', 'MFE|MAD|||71045', 'CDM|71045||Chest X-ray', 'PRC|71045||||80&EUR'),
      mfn(
        'M08',
        'UPD',
        'MFE|MAD|||K',
        'OM1|1|2823-3^Potassium^LN|NM',
        'OM2|1|mmol/L^^UCUM||||3.5&5.1',
      ),
      mfn('M09', 'UPD', 'MFE|MDL|||B', 'OM1|1|B^Battery|CWE', 'OM5|1|A^One~B^Two'),
    );
    expect(feed.resource('ChargeItemDefinition')).toMatchObject({
      title: 'Chest X-ray',
      propertyGroup: [{ priceComponent: [{ amount: { value: 80, currency: 'EUR' } }] }],
    });
    expect(feed.resources('ObservationDefinition')).toMatchObject([
      {
        status: 'active',
        permittedUnit: [{ code: 'mmol/L' }],
        qualifiedValue: [{ range: { high: { value: 5.1 } } }],
      },
      { status: 'retired', permittedDataType: ['CodeableConcept'], component: [{}, {}] },
    ]);
  });
});

test('whatever the fields hold, a message is applied or gets a named fault', async () => {
  const values =
    'NW XO CA MAD CT P1 P2 "" ^ ~ & \\ 1.2.3 20260301 99999999 ^^^202603010800 -1 NM ED SN __proto__';
  const field = fc
    .array(fc.constantFrom(...values.split(' ')), { maxLength: 2 })
    .map((parts) => parts.join(''));
  const anyMessage = fc
    .constantFrom(...Object.entries(messageTypes))
    .chain(([type, { segments }]) => {
      const lines = segments.match(/\w+/g).map((name) =>
        fc.array(field, { maxLength: 46, size: 'max' }).map((fields) => {
          const usable = { PID: { 3: 'P1' }, ORC: { 1: 'NW' }, MFE: { 1: 'MAD' } }[name];
          return segment(name, {
            ...Object.fromEntries(fields.map((one, index) => [index + 1, one])),
            ...usable,
          });
        }),
      );
      return fc
        .tuple(...lines)
        .chain((all) => fc.subarray(all, { minLength: Math.max(1, all.length - 5) }))
        .map((some) => message(type, some));
    });
  const feed = testFeed();
  let applied = 0;
  await fc.assert(
    fc.asyncProperty(anyMessage, (text) =>
      feed.send(text).then(
        () => void applied++,
        (error) => void expect(error).toBeInstanceOf(Hl7Error),
      ),
    ),
    { numRuns: 400 },
  );
  expect(applied).toBeGreaterThan(50);
});
