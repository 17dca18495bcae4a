import { StepStatus } from '@gantry/proto';
import { describe, expect, test } from 'vitest';
import { byKeyword, testFeed } from '../../testing/feed.ts';
import { message, order, pid, segment } from '../../testing/messages.ts';

const { SCHEDULED, ARRIVED, STARTED, COMPLETED, CANCELED, DISCONTINUED } = StepStatus;
const bare = (orc: string, patient = 'P1') => message('ORM^O01', [pid(patient), `ORC|${orc}`]);
const obr = (fields) => segment('OBR', { 24: 'CT', ...fields });
const omi = (control: string, ...steps: string[]) =>
  message('OMI^O23', [
    pid(),
    `ORC|${control}|O1`,
    'TQ1|||||||202603021000',
    'OBR|1|||X^Exam',
    ...steps.map((step) => `IPC|ACC1|RP1||${step}`),
  ]);

describe('order control', () => {
  test.each([
    ['XO|O1', [SCHEDULED], 'active'],
    ['XO|O1|||SC', [SCHEDULED], 'active'],
    ['XO|O1|||CM', [COMPLETED], 'completed'],
    ['SC|O1|||IP', [STARTED], 'active'],
    ['SC|O1|||A', [COMPLETED], 'completed'],
    ['CA|O1', [CANCELED], 'revoked'],
    ['DC|O1|||CA', [DISCONTINUED], 'revoked'],
    ['HD|O1', [], 'on-hold'],
  ])('ORC|%s', async (orc, statuses, status) => {
    const feed = testFeed();
    await feed.sendAll(order(), bare(orc));
    expect(feed.steps().map((step) => step.status)).toEqual(statuses);
    expect(feed.resources('ServiceRequest')).toMatchObject([
      { id: feed.orders()[0].orderId, status },
    ]);
  });

  test('a released order comes back as it was', async () => {
    const feed = testFeed();
    await feed.send(order());
    const before = feed.steps();
    await feed.sendAll(bare('HD|O1'), bare('RL|O1'));
    expect(feed.steps()).toEqual(before);
  });

  test("an unmapped pair is reported, until the sender's table maps it", async () => {
    expect(await testFeed().fault(bare('SC|O1|||AR'))).toMatch(
      /^103 ORC-1 "SC" with ORC-5 "AR" has no rule/,
    );
    const orderControl = [
      { control: 'SC', status: 'AR', action: 'Arrive' },
      { control: 'CA', action: 'Ignore' },
    ];
    const feed = testFeed({}, { orderControl });
    await feed.sendAll(order(), bare('SC|O1|||AR'), bare('CA|O1'));
    expect(feed.steps()[0].status).toBe(ARRIVED);
  });

  test.each([
    ['is repeated after', [order(), bare('CA|O1'), order()]],
    ['is overtaken by', [bare('CA|O1'), order()]],
  ])('an NW that %s its cancellation does not revive the order', async (_case, messages) => {
    const feed = testFeed();
    await feed.sendAll(...messages);
    expect(feed.steps().map((step) => step.status)).toEqual([CANCELED]);
  });
});

describe('updates', () => {
  test('a sparse change keeps the schedule and every identifier, given or generated', async () => {
    const feed = testFeed();
    await feed.send(
      order({
        orc: { 7: '^^^202603021030' },
        obr: { 13: 'Pacemaker', 31: '^Fall', 44: 'R^Requested' },
      }),
    );
    const [{ attributes: _, ...before }] = feed.steps();
    await feed.send(
      order({ orc: { 1: 'XO', 3: 'FI1' }, obr: { 7: '202601010000', 13: '""', 24: '' } }),
    );
    const [{ attributes, ...after }] = feed.steps();
    expect(after).toEqual(before);
    expect(byKeyword(attributes)).toMatchObject({
      ReasonForTheRequestedProcedure: 'Fall',
      RequestedProcedureDescription: 'Requested',
    });
    expect(byKeyword(attributes)).not.toHaveProperty('MedicalAlerts');
    expect(feed.resource('ServiceRequest').occurrenceDateTime).toBe('2026-03-02T10:30:00+00:00');
  });

  test('a change moves the step and may rename it', async () => {
    const feed = testFeed();
    await feed.sendAll(
      order({ obr: { 20: 'S1' } }),
      order({
        orc: { 1: 'XO', 7: '^^^202604011200' },
        obr: { 4: 'MRKNEE^MR knee', 20: 'S2', 24: 'MR' },
      }),
    );
    expect(feed.steps()).toMatchObject([{ stepId: 'S2', modality: 'MR', startDate: '20260401' }]);
    expect(byKeyword(feed.steps()[0].attributes).RequestedProcedureDescription).toBe('MR knee');
  });

  test('an order is found by either of its numbers', async () => {
    const feed = testFeed();
    await feed.sendAll(order(), bare('XO|O1|FI1'), bare('CA||FI1'));
    expect(feed.steps().map((step) => step.status)).toEqual([CANCELED]);
  });

  test('an order or a study never passes to another patient', async () => {
    const feed = testFeed();
    await feed.send(order({ after: ['ZDS|1.2.3'] }));
    expect(await feed.fault(bare('CA|O1', 'P2'))).toMatch(/^205 ORC-2 belongs to another patient/);
    expect(await feed.fault(order({ pid: { 3: 'P2' } }))).toMatch(/^205 ORC-2/);
    expect(
      await feed.fault(order({ pid: { 3: 'P2' }, orc: { 2: 'O2' }, after: ['ZDS|1.2.3'] })),
    ).toMatch(/^205 ZDS-1/);
    await feed.send(order({ msh: { 3: 'CARDIO' }, pid: { 3: 'P2' } }));
    expect(feed.orders().map(({ patient }) => patient.identity.id)).toEqual(['P1', 'P2']);
  });
});

describe('several orders and steps', () => {
  test('a message makes all of its orders, and only those for imaging have steps', async () => {
    const feed = testFeed();
    await feed.send(
      message('ORM^O01', [
        pid(),
        ...['ORC|NW|O1', obr({ 18: 'A1' }), obr({ 2: 'O2', 18: 'A2', 24: 'MR' })],
        ...['ORC|NW|O3', obr({ 4: '2160-0^Creatinine^LN', 24: 'CH' })],
        ...['ORC|NW|O4', 'RXO|1^Ampicillin^NDC|250||mg|||^Twice a day', 'RXR|PO'],
      ]),
    );
    expect(feed.orders().map(({ steps }) => steps.map((step) => step.accessionNumber))).toEqual([
      ['A1'],
      ['A2'],
    ]);
    expect(feed.resources('ServiceRequest')[2].code.concept.coding).toMatchObject([
      { system: 'http://loinc.org', code: '2160-0' },
    ]);
    await feed.send(bare('DC|O4'));
    expect(feed.resources('MedicationRequest')).toMatchObject([
      {
        status: 'stopped',
        medication: { concept: { text: 'Ampicillin' } },
        dosageInstruction: [
          { text: 'Twice a day', doseAndRate: [{ doseQuantity: { value: 250, unit: 'mg' } }] },
        ],
      },
    ]);
  });

  test('the procedures of one placer number stay apart, and are cancelled one by one or together', async () => {
    const feed = testFeed();
    const procedure = (control: string, id: string) =>
      order({ orc: { 1: control }, obr: { 19: id } });
    await feed.sendAll(
      ...['RP1', 'RP2', 'RP3'].map((id) => procedure('NW', id)),
      procedure('CA', 'RP2'),
    );
    expect(feed.steps().map((step) => step.status)).toEqual([SCHEDULED, CANCELED, SCHEDULED]);
    await feed.send(bare('CA|O1'));
    expect(feed.steps().map((step) => step.status)).toEqual([CANCELED, CANCELED, CANCELED]);
  });

  test('ZDS segments at the end go to the orders in turn', async () => {
    const feed = testFeed();
    await feed.send(
      message('OMG^O19', [pid(), 'ORC|NW|O1', obr({}), 'ORC|NW|O2', obr({}), 'ZDS|1.1', 'ZDS|1.2']),
    );
    expect(feed.steps().map((step) => step.studyInstanceUid)).toEqual(['1.1', '1.2']);
  });

  test('each IPC is a step, and one that a change leaves out is withdrawn', async () => {
    const feed = testFeed();
    await feed.send(omi('NW', 'S1|CT||||CT01~CT02', 'S2|PT'));
    const [{ studyInstanceUid }] = feed.steps();
    expect(feed.steps()).toMatchObject([
      { stepId: 'S1', modality: 'CT', stationAeTitles: ['CT01', 'CT02'], startTime: '1000' },
      { stepId: 'S2', modality: 'PT', studyInstanceUid },
    ]);
    await feed.sendAll(omi('XO', 'S2', 'S3|MR'), omi('CA', 'S3'));
    expect(feed.steps()).toMatchObject([
      { stepId: 'S2', modality: 'PT', studyInstanceUid, status: SCHEDULED },
      { stepId: 'S3', studyInstanceUid, status: CANCELED },
    ]);
    expect(feed.resource('ServiceRequest').status).toBe('active');
    expect(await feed.fault(omi('XO', 'S2', 'S2'))).toMatch(/^205 IPC-4/);
  });

  test('steps without IDs get distinct ones that last', async () => {
    const feed = testFeed();
    await feed.send(omi('NW', '|CT', '|PT'));
    const ids = feed.steps().map((step) => step.stepId);
    expect(new Set(ids).size).toBe(2);
    await feed.send(omi('XO', '|CT', '|MR'));
    expect(feed.steps().map((step) => step.stepId)).toEqual(ids);
  });

  test('a message with too many orders is refused by name', async () => {
    const orders = Array.from({ length: 1001 }, (_, index) => `ORC|NW|O${index}`);
    expect(await testFeed().fault(message('ORM^O01', [pid(), ...orders]))).toMatch(
      /limit of 1000 orders/,
    );
  });
});
