import { randomBytes } from 'node:crypto';
import { expect, onTestFinished, test } from 'vitest';
import type { Deliver, EventTransport } from '../events/transport.ts';
import type { Envelope } from '../messages/envelope.ts';

const patiently = { timeout: 50_000 };
const envelope = (type: string, payload: string | Buffer): Envelope => ({
  type,
  key: 'patient',
  payload: Buffer.from(payload),
  traceparent: '00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-01',
  tracestate: 'vendor=1',
});

/** What every event transport must do. */
export function transportContract(open: () => EventTransport) {
  function consume(group: string, types: string[], before: Deliver = async () => {}) {
    const received: Envelope[] = [];
    const consumption = open().consume(group, types, async (batch) => {
      await before(batch);
      received.push(...batch);
    });
    onTestFinished(() => consumption.stop());
    return { ...consumption, received, texts: () => received.map((one) => String(one.payload)) };
  }

  test('each group gets its types, in order for a key, from before it started', async () => {
    const texts = Array.from({ length: 450 }, (_, index) => String(index));
    await open().send([...texts.map((text) => envelope('Alpha', text)), envelope('Beta', 'b')]);
    const [first, second] = [consume('first', ['Alpha']), consume('second', ['Alpha', 'Beta'])];
    await expect.poll(first.texts, patiently).toEqual(texts);
    await expect.poll(() => second.received.length, patiently).toBe(451);
    expect(first.received[0]).toMatchObject(envelope('Alpha', '0'));
  });

  test('a batch that fails is delivered again', async () => {
    let failures = 2;
    const flaky = consume('flaky', ['Gamma'], async () => {
      if (failures-- > 0) throw new Error('the database is down');
    });
    await open().send([envelope('Gamma', 'once')]);
    await expect.poll(flaky.texts, patiently).toEqual(['once']);
  });

  test('a group resumes where it stopped, and its lag is what waits', async () => {
    const before = consume('resuming', ['Delta']);
    await open().send([envelope('Delta', 'seen')]);
    await expect.poll(before.texts, patiently).toEqual(['seen']);
    await expect.poll(before.lag, patiently).toBe(0);
    await before.stop();
    const large = randomBytes(5 * 2 ** 20);
    await open().send([envelope('Delta', large), envelope('Delta', 'last')]);
    expect(await before.lag()).toBe(2);
    const after = consume('resuming', ['Delta']);
    await expect.poll(() => after.received.length, patiently).toBe(2);
    expect(after.received[0].payload.equals(large)).toBe(true);
  });
}
