import { patientResourceId, sql } from '@gantry/runtime';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startGateway, type TestGateway, waitFor } from '../testing/gateway.ts';
import { freshOrder, message, order, pid } from '../testing/messages.ts';
import { expireEntries } from './journal.ts';

let gateway: TestGateway;
beforeAll(async () => {
  gateway = await startGateway();
});
afterAll(() => gateway?.stop());

const TRACE = '0af7651916cd43dd8448eb211c80319c';

test('an order is journaled, audited and published in the trace of its ZTC segment', async () => {
  const ztc = `ZTC|00-${TRACE}-b7ad6b7169203331-01|vendor=1`;
  await gateway.send(
    order({
      msh: { 10: 'J1' },
      pid: { 3: 'J1', 5: 'TEST^ÅSA' },
      obr: { 18: 'ACCJ' },
      after: [ztc],
    }),
  );
  const patient = patientResourceId({ issuer: '', id: 'J1' });
  const event = await waitFor('the order', () => gateway.events.OrderChanged[0]);
  expect(event).toMatchObject({
    traceparent: expect.stringContaining(TRACE),
    tracestate: 'vendor=1',
  });
  expect(
    await waitFor('the audit event', () =>
      gateway.events.AuditRecorded.find(({ kind }) => kind === 'order-record'),
    ),
  ).toMatchObject({
    action: 'C',
    traceId: TRACE,
    patientIds: [patient],
    agent: { name: 'RIS|GENERAL' },
  });

  for (const query of [
    'patientId=J1',
    'accession=ACCJ',
    `order=${event.orderId}`,
    `patient=${patient}`,
    'type=ORM^O01&sender=RIS&from=2020-01-01',
  ]) {
    expect(await gateway.journal(query)).toMatchObject([
      { controlId: 'J1', traceId: TRACE, ackCodes: ['AA'] },
    ]);
  }
  for (const query of [
    'patientId=J',
    'type=ADT',
    'until=2020-01-01',
    'outcome=error',
    'sender=LAB',
  ]) {
    expect(await gateway.journal(query)).toEqual([]);
  }
  const [{ id }] = await gateway.journal('controlId=J1');
  const { segments, acks } = await gateway.json(`/messages/${id}`);
  expect(segments[1].fields).toContainEqual({
    path: 'PID-5',
    name: 'Patient Name',
    value: 'TEST^ÅSA',
  });
  expect(acks[0].segments[1].fields[0]).toMatchObject({ path: 'MSA-1', value: 'AA' });
});

test('the journal pages from the newest, and refuses bad queries and weak tokens', async () => {
  for (const id of ['N1', 'N2', 'N3']) await gateway.send(freshOrder({ 3: 'PAGED', 10: id }));
  const first = await gateway.json('/messages?sender=PAGED&limit=2');
  const second = await gateway.json(`/messages?sender=PAGED&limit=2&before=${first.next}`);
  expect([...first.messages, ...second.messages].map(({ controlId }) => controlId)).toEqual([
    'N3',
    'N2',
    'N1',
  ]);
  expect(second.next).toBeUndefined();
  const status = async (...args: [string, string?, string?]) =>
    (await gateway.request(...args)).status;
  expect(await status('/v1/messages?patientid=1')).toBe(400);
  expect(await status(`/v1/messages/${crypto.randomUUID()}`)).toBe(404);
  expect(await status('/v1/messages', 'GET', 'user/*.read')).toBe(403);
  expect(
    await status(`/v1/messages/${first.messages[0].id}/replay`, 'POST', 'gantry/operations.read'),
  ).toBe(403);
});

test('once the mapping is fixed, a refused message is replayed, or taken when it comes again', async () => {
  const [first, second] = ['F1', 'F2'].map((id) => freshOrder({ 10: id }, { 2: id, 3: '' }));
  for (const text of [first, second]) expect((await gateway.send(text)).code).toBe('AE');
  const [{ id }] = await gateway.journal('controlId=F1');
  expect(await gateway.json(`/messages/${id}/replay`, 'POST')).toMatchObject({
    outcome: 'error',
    error: { code: 101 },
  });

  await gateway.configure({
    hl7: { senders: [{ name: 'ris', fieldMap: { PatientID: 'PID-2' } }] },
  });
  expect(await gateway.json(`/messages/${id}/replay`, 'POST')).toMatchObject({
    outcome: 'applied',
    error: null,
  });
  for (const text of [first, second]) expect((await gateway.send(text)).code).toBe('AA');
  expect(await gateway.journal('patientId=F1')).toMatchObject([
    { outcome: 'applied', sender: 'ris', ackCodes: ['AE'] },
  ]);
  const ids = () =>
    gateway.events.OrderChanged.map(({ patient }) => patient.identity.id).filter((one) =>
      one.startsWith('F'),
    );
  await waitFor('both orders', () => ids().includes('F2'));
  // The first, which came again after its replay, has its state published again.
  expect(ids()).toEqual(['F1', 'F1', 'F2']);
});

test('a replay changes no record under the same settings, and never reopens an order', async () => {
  await gateway.configure({});
  const about = (controlId, control, name) =>
    order({ msh: { 10: controlId }, pid: { 3: 'R1', 5: name }, orc: { 1: control, 2: 'R1' } });
  await gateway.send(about('PLACED', 'NW', 'TEST^ALPHA'));
  await gateway.send(message('ADT^A08', [pid('R1', { 5: 'TEST^BETA' })], { 10: 'RENAMED' }));
  await gateway.send(about('CANCELLED', 'CA', 'TEST^BETA'));
  await gateway.send(message('ADT^A08', [pid('R1', { 5: 'TEST^GAMMA' })]));
  const records = () =>
    gateway.context.database.query(sql`SELECT key, version FROM records ORDER BY key`);
  const replay = async (controlId) => {
    const [{ id }] = await gateway.journal(`controlId=${controlId}`);
    return (await gateway.json(`/messages/${id}/replay`, 'POST')).warnings;
  };
  const before = await records();
  const unchanged = [expect.stringContaining('changed nothing')];
  expect([await replay('PLACED'), await replay('RENAMED')]).toEqual([unchanged, unchanged]);
  expect(await records()).toEqual(before);

  await gateway.configure({ timeZone: 'Asia/Tokyo' });
  expect(await replay('PLACED')).toEqual(['The order is cancelled already, and stays so']);
  expect(await records()).not.toEqual(before);
});

test('retention deletes old messages only', async () => {
  const { database } = gateway.context;
  await gateway.send(freshOrder({ 10: 'OLD' }));
  await gateway.send(freshOrder({ 10: 'YOUNG' }));
  await database.query(
    sql`UPDATE messages SET received_at = now() - interval '31 days' WHERE control_id = 'OLD'`,
  );
  await expireEntries(database, 30);
  expect(await gateway.journal('controlId=OLD')).toEqual([]);
  expect(await gateway.journal('controlId=YOUNG')).toHaveLength(1);
});
