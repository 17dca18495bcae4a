import { StepStatus } from '@gantry/proto';
import { sql } from '@gantry/runtime';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startDestination, startGateway, type TestGateway, waitFor } from '../testing/gateway.ts';
import { freshOrder, message, order, pid } from '../testing/messages.ts';

const mended = new Set<string>();
const seen = (destination, id: string) => destination.ids().filter((one) => one === id).length;
const destinations = {
  copy: await startDestination((id) => [`MSA|CA|${id}`]),
  // Silent at first; then it confirms a message that is not the one in flight.
  late: await startDestination((id) =>
    seen(destinations.late, id) > 1 || id !== 'L1' ? [`MSA|AA|${id}`] : ['MSA|AA|L0'],
  ),
  picky: await startDestination((id) => [
    `MSA|${mended.has(id) ? 'AA' : id.slice(0, 2)}|${id}|No thanks`,
  ]),
  strict: await startDestination((id) => [`MSA|${id.slice(0, 2)}|${id}`]),
  ris: await startDestination(),
};
const route = (name: string, settings: object) => ({
  name,
  address: destinations[name].address,
  senders: [name],
  maxRetrySeconds: 1,
  messageTypes: ['*'],
  ...settings,
});
const routes = [
  route('copy', { messageTypes: ['ADT', 'ORM^O01'] }),
  route('late', { ackTimeoutSeconds: 1, traceContext: false }),
  route('picky', { maxRejections: 2 }),
  route('strict', { onFailure: 'Block' }),
  route('ris', { messageTypes: [], examStatus: true }),
];
const senders = Object.keys(destinations).map((name) => ({ name, application: name }));

let gateway: TestGateway;
beforeAll(async () => {
  gateway = await startGateway({ hl7: { senders, routes } });
  await gateway.addReplica();
});
afterAll(async () => {
  await gateway?.stop();
  for (const destination of Object.values(destinations)) destination.stop();
});

async function sendAll(sender: string, ...ids: string[]) {
  for (const id of ids) await gateway.send(freshOrder({ 3: sender, 10: id }));
}
const deliveries = async (query: string) => (await gateway.json(`/deliveries?${query}`)).deliveries;
const drained = (name: string) =>
  waitFor(
    'an empty queue',
    async () => (await deliveries(`route=${name}&state=waiting`)).length === 0,
  );

test('accepted messages of the chosen types are forwarded once, in order and in their encoding', async () => {
  const latin = message('ADT^A08', [pid('C1', { 5: 'MÜLLER' })], {
    3: 'copy',
    10: 'C1',
    15: 'AL',
    16: 'NE',
    18: '8859/1',
  });
  await gateway.send(Buffer.from(latin, 'latin1'));
  await gateway.send(Buffer.from(latin, 'latin1'));
  await gateway.send(message('ADT^A08', [pid('')], { 3: 'copy' }));
  await gateway.send(message('VXU^V04', [], { 3: 'copy' }));
  await sendAll('other', 'X1');
  await sendAll('copy', 'C2', 'C3', 'C4');
  await drained('copy');
  expect(destinations.copy.ids()).toEqual(['C1', 'C2', 'C3', 'C4']);
  const [content, trace] = destinations.copy.messages[0].split('ZTC|');
  expect(content).toBe(latin.replace('|AL|NE|', '|||'));
  expect(trace).toContain((await gateway.journal('controlId=C1'))[0].traceId);
});

test("another message's ACK confirms nothing: the message goes again on a new connection", async () => {
  await sendAll('late', 'L1', 'L2');
  await drained('late');
  expect(destinations.late.ids().slice(0, 2)).toEqual(['L1', 'L1']);
  expect(destinations.late.ids().at(-1)).toBe('L2');
  expect(destinations.late.connections()).toBeGreaterThan(1);
  expect(destinations.late.messages.join()).not.toContain('ZTC');
});

test('a refused message is listed as failed, lets the next pass, and can be retried', async () => {
  await sendAll('picky', 'AE1', 'AR1', 'AA1');
  await drained('picky');
  expect(destinations.picky.ids()).toEqual(['AE1', 'AR1', 'AR1', 'AA1']);
  const failed = await deliveries('route=picky&state=failed');
  expect(failed).toMatchObject([
    { controlId: 'AE1', lastError: 'AE No thanks' },
    { controlId: 'AR1', attempts: 2 },
  ]);
  expect(await gateway.metrics()).toMatch(/gantry_hl7_outbound_failed\{route="picky".*\} 2\n/);
  mended.add('AE1');
  expect((await gateway.request(`/v1/deliveries/${failed[0].id}/retry`, 'POST')).status).toBe(204);
  await drained('picky');
  expect(await deliveries('route=picky')).toMatchObject([{ controlId: 'AR1' }]);
});

test('with onFailure: Block, later messages wait until the failed one is discarded', async () => {
  await sendAll('strict', 'AE2', 'AA2');
  const { id } = await waitFor(
    'the failure',
    async () => (await deliveries('route=strict&state=failed'))[0],
  );
  expect((await gateway.json('/routes')).routes).toContainEqual(
    expect.objectContaining({ route: 'strict', waiting: 1, failed: 1 }),
  );
  expect(destinations.strict.ids()).toEqual(['AE2']);
  await gateway.request(`/v1/deliveries/${id}`, 'DELETE');
  await drained('strict');
  expect(destinations.strict.ids()).toEqual(['AE2', 'AA2']);
});

test('the RIS hears once that an exam has started and once that it is complete', async () => {
  await gateway.send(
    order({
      msh: { 3: 'ris' },
      pid: { 3: 'E1^^^HIS' },
      orc: { 2: 'PL^HIS', 3: 'FI' },
      obr: { 18: 'ACC' },
    }),
  );
  const { orderId } = await waitFor('the order', () =>
    gateway.events.OrderChanged.find(({ patient }) => patient.identity.id === 'E1'),
  );
  const { STARTED, COMPLETED, DISCONTINUED } = StepStatus;
  const occurredAt = new Date('2026-03-01T10:00:00Z');
  for (const [version, status] of [
    [1, STARTED],
    [1, STARTED],
    [3, COMPLETED],
    [2, STARTED],
    [4, DISCONTINUED],
  ]) {
    await gateway.publish('OrderProgressed', { orderId, version, status, occurredAt });
  }
  await waitFor('the last status', () => destinations.ris.messages.join().includes('||DC|'));
  const lines = destinations.ris.messages.map((text) => text.split('\r'));
  expect(lines.map((one) => one[2])).toEqual(
    ['IP', 'CM', 'DC'].map((status) => `ORC|SC|PL^HIS|FI||${status}||||20260301100000+0000`),
  );
  expect(lines[0][0]).toMatch(/^MSH\|\^~\\&\|GANTRY\|test\|ris\|GENERAL\|.*\|ORM\^O01\^ORM_O01\|/);
  expect(lines[0][1]).toBe('PID|1||E1^^^HIS||TEST^ALPHA');
  expect(lines[0][3].split('|')[18]).toBe('ACC');
});

test("a queue outlasts its destination's outage and the lease of a replica that died", async () => {
  const gone = await startDestination();
  gone.stop();
  const moved = (address) => ({
    hl7: { senders, routes: [{ ...route('copy', {}), name: 'moved', address }] },
  });
  await gateway.context.database.query(
    sql`INSERT INTO route_leases VALUES ('moved', 'dead', now() + interval '1 second')`,
  );
  await gateway.configure(moved(gone.address));
  await sendAll('copy', 'W1', 'W2');
  await waitFor('an attempt', async () =>
    (await deliveries('route=moved'))[0].lastError.includes('ECONNREFUSED'),
  );
  await gateway.configure(moved(destinations.copy.address));
  await drained('moved');
  expect(destinations.copy.ids().slice(-2)).toEqual(['W1', 'W2']);
});
