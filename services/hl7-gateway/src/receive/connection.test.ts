import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { framed, openLink, startGateway, type TestGateway, waitFor } from '../testing/gateway.ts';
import { adt, freshOrder, message, order, pid } from '../testing/messages.ts';

const senders = [
  { name: 'wants-ae', application: 'WANTS-AE', whenUnavailable: 'Error' },
  { name: 'wants-close', application: 'WANTS-CLOSE', whenUnavailable: 'Close' },
  { name: 'filtered', application: 'FILTERED', rules: [{ action: 'DropMessage' }] },
];
let gateway: TestGateway;
beforeAll(async () => {
  gateway = await startGateway({ hl7: { maxFrameMiB: 1, senders } });
});
afterAll(() => gateway?.stop());

const withId = (id: string) => freshOrder({ 10: id });
const link = () => openLink(gateway.ports.hl7);

describe('framing', () => {
  test('frames in one write are answered in order, also after the sender has closed its side', async () => {
    const { socket, closed, answers } = await link();
    socket.end(
      `${framed(withId('A'))}\0\0\r\n${framed(framed(withId('B')))}${framed(withId('C'))}`,
    );
    await closed;
    expect(answers()).toEqual(['MSA|AA|A', 'MSA|AA|B', 'MSA|AA|C']);
  });

  test('what is not HL7, not framed or too large gets AR and is kept, and the link stays up', async () => {
    const { socket, until } = await link();
    socket.write(framed('hello \xff'), 'latin1');
    socket.write('GET / HTTP/1.1\r\n\r\n');
    socket.write(framed(`${withId('BIG')}NTE|||${'x'.repeat(2 << 20)}`) + framed(withId('OK')));
    expect(await until(4)).toEqual([
      expect.stringMatching(/^MSA\|AR\|\|Not HL7/),
      expect.stringMatching(/^MSA\|AR\|\|Not MLLP/),
      expect.stringMatching(/^MSA\|AR\|BIG\|.*limit of 1 MiB/),
      'MSA|AA|OK',
    ]);
    socket.destroy();
    const { id } = (await gateway.journal('outcome=rejected')).at(-1);
    const raw = await (await gateway.request(`/v1/messages/${id}/raw`)).arrayBuffer();
    expect(Buffer.from(raw).toString('latin1')).toBe('hello \xff');
    expect((await gateway.json(`/messages/${id}`)).segments).toEqual([]);
    expect((await gateway.request(`/v1/messages/${id}/replay`, 'POST')).status).toBe(409);
  });

  test.each(['^~\\\\&', '^^^^', ''])(
    'a refusal echoes MSH-10 when MSH-2 is %j',
    async (delimiters) => {
      const { socket, until } = await link();
      socket.write(framed(freshOrder({ 2: delimiters, 10: 'ECHO' })));
      expect(await until(1)).toEqual([expect.stringMatching(/^MSA\|AR\|ECHO\|.*MSH-2/)]);
      socket.destroy();
    },
  );

  test("a message that its sender's rule drops is accepted and journaled, and has no effect", async () => {
    const { socket, until } = await link();
    socket.write(framed(freshOrder({ 3: 'FILTERED', 10: 'DROPPED' })));
    expect(await until(1)).toEqual(['MSA|AA|DROPPED']);
    socket.destroy();
    expect(await gateway.journal('controlId=DROPPED')).toMatchObject([
      { outcome: 'ignored', warnings: [expect.stringMatching(/[Rr]ule 1/)] },
    ]);
  });

  test('a batch is answered with a batch, and one bad message does not stop the rest', async () => {
    const { socket, until, frames } = await link();
    const bad = message('ADT^A01', [pid('')], { 10: 'B2' });
    socket.write(
      framed(
        `FHS|^~\\&|RIS\rBHS|^~\\&|RIS||||||||N1\r${withId('B1')}${bad}${withId('B3')}BTS|3\rFTS|1\r`,
      ),
    );
    expect((await until(3)).map((msa) => msa.slice(0, 9))).toEqual([
      'MSA|AA|B1',
      'MSA|AE|B2',
      'MSA|AA|B3',
    ]);
    expect(frames()).toEqual([
      expect.stringMatching(/^FHS.*\rBHS.*\|N1\rMSH[\s\S]*\rBTS\|3\rFTS\|1\r$/),
    ]);
    socket.destroy();
  });

  test('a batch whose header cannot be read is still answered', async () => {
    const { socket, until } = await link();
    socket.write(framed(`BHS|^^^^|\r${withId('B4')}`));
    expect(await until(1)).toEqual(['MSA|AA|B4']);
    socket.destroy();
  });

  test('enhanced mode gets a commit and an application acknowledgement', async () => {
    const { socket, until } = await link();
    socket.write(
      framed(freshOrder({ 10: 'NONE', 15: 'NE', 16: 'NE' })) +
        framed(freshOrder({ 10: 'E', 15: 'AL', 16: 'AL' })),
    );
    expect(await until(2)).toEqual(['MSA|CA|E', 'MSA|AA|E']);
    expect(await gateway.journal('controlId=NONE')).toMatchObject([
      { outcome: 'applied', ackCodes: [] },
    ]);
    socket.destroy();
  });
});

describe('repeats and replicas', () => {
  test('a repeat gets the first outcome and changes nothing; a reused MSH-10 is a new message', async () => {
    const named = (name: string) => message('ADT^A08', [pid('R1', { 5: name })], { 10: 'SAME' });
    const bad = message('ADT^A08', [pid('')], { 10: 'SAME' });
    const codes = [];
    for (const text of [named('FIRST'), named('SECOND'), named('FIRST'), bad, bad]) {
      codes.push((await gateway.send(text)).code);
    }
    expect(codes).toEqual(['AA', 'AA', 'AA', 'AE', 'AE']);
    expect((await gateway.journal('controlId=SAME')).map(({ repeats }) => repeats)).toEqual([
      1, 0, 1,
    ]);
    await gateway.send(adt('A08', pid('R1', { 5: '', 8: 'F' })));
    const last = await waitFor('the event', () =>
      gateway.events.PatientChanged.find(({ patient }) => patient.sex === 'F'),
    );
    expect(last).toMatchObject({ version: 3, patient: { name: 'SECOND' } });
  });

  test('two replicas that race for one new patient, and a merge, lose and double nothing', async () => {
    const second = await gateway.addReplica();
    const texts = Array.from({ length: 8 }, (_, index) =>
      order({ pid: { 3: 'RACE' }, orc: { 2: `RACE${index}` } }),
    );
    texts.splice(4, 0, adt('A40', pid('WINNER'), 'MRG|RACE'));
    const acks = await Promise.all(
      texts.flatMap((text) => [gateway.send(text), gateway.send(text, { port: second.ports.hl7 })]),
    );
    expect(new Set(acks.map(({ code }) => code))).toEqual(new Set(['AA']));
    expect(await gateway.journal('patientId=RACE')).toHaveLength(9);
    const moved = () =>
      gateway.events.OrderChanged.filter(({ patient }) => patient.identity.id === 'WINNER');
    await waitFor(
      "all orders to be the survivor's",
      () => new Set(moved().map(({ orderId }) => orderId)).size === 8,
    );
    await second.stop();
  });

  test('a stopping replica closes a quiet link, and finishes the message that has begun', async () => {
    const replica = await gateway.addReplica();
    const [quiet, busy] = [await openLink(replica.ports.hl7), await openLink(replica.ports.hl7)];
    const last = framed(withId('LAST'));
    quiet.socket.write(framed(withId('Q')));
    busy.socket.write(framed(withId('FIRST')) + last.slice(0, 50));
    await Promise.all([quiet.until(1), busy.until(1)]);
    const stopped = replica.stop();
    await quiet.closed;
    busy.socket.write(last.slice(50));
    await Promise.all([busy.closed, stopped]);
    expect(busy.answers()).toEqual(['MSA|AA|FIRST', 'MSA|AA|LAST']);
  });

  test.runIf(process.platform === 'linux')('a quiet link is kept alive by TCP', async () => {
    const { socket } = await link();
    const hex = (port: number) => `:${port.toString(16).toUpperCase().padStart(4, '0')}`;
    // proc(5): local address, remote address, state, queues, then the timer; 02 is keep-alive.
    const timer = await waitFor(
      'the keep-alive timer',
      () =>
        readFileSync('/proc/net/tcp', 'utf8')
          .split('\n')
          .map((line) => line.trim().split(/\s+/))
          .find(
            (row) =>
              row[1]?.endsWith(hex(gateway.ports.hl7)) &&
              row[2].endsWith(hex(socket.localPort)) &&
              row[5].startsWith('02'),
          )?.[5],
    );
    expect(Number.parseInt(timer.slice(3), 16) / 100).toBeLessThanOrEqual(60);
    socket.destroy();
  });
});

describe('outcomes', () => {
  test('a type that has no effect is journaled, counted and accepted', async () => {
    expect((await gateway.send(message('VXU^V04', [pid('V1'), 'ZZZ|1']))).code).toBe('AA');
    expect(await gateway.journal('type=VXU')).toMatchObject([
      { outcome: 'ignored', patientIds: ['V1'] },
    ]);
    expect(await gateway.metrics()).toMatch(
      /gantry_hl7_messages_total\{.*type="VXU\^V04",outcome="ignored".*\} 1\n/,
    );
    expect(await gateway.metrics()).toMatch(/gantry_hl7_acks_total\{.*code="AA"/);
  });

  test('a fault gets AE with an ERR that names the field, and none of the message is applied', async () => {
    const text = order({
      pid: { 3: 'HALF' },
      orc: { 2: 'H1' },
      after: ['ORC|NW|H2', `OBR${'|'.repeat(18)}${'9'.repeat(17)}||||||CT`],
    });
    const { code, message: ack } = await gateway.send(text);
    expect([code, ack.field('ERR-2').raw, ack.get('ERR-3')]).toEqual(['AE', 'OBR^2^18', '102']);
    await gateway.send(order({ pid: { 3: 'WHOLE' }, orc: { 2: 'H1' } }));
    const ids = () => gateway.events.OrderChanged.map(({ patient }) => patient.identity.id);
    await waitFor('the later order', () => ids().includes('WHOLE'));
    expect(ids()).not.toContain('HALF');
  });

  test('while the database is down nothing is accepted, and each sender gets the answer it wants', async () => {
    const text = withId('OUTAGE');
    gateway.databaseLink.set('fail');
    try {
      expect(await gateway.send(text)).toMatchObject({
        code: 'AR',
        text: expect.stringContaining('database is unavailable'),
      });
      expect((await gateway.send(freshOrder({ 3: 'WANTS-AE' }))).code).toBe('AE');
      await expect(gateway.send(freshOrder({ 3: 'WANTS-CLOSE' }))).rejects.toThrow(
        /closed the connection/,
      );
    } finally {
      gateway.databaseLink.set('pass');
    }
    await waitFor('the order to be taken', async () => (await gateway.send(text)).accepted);
    expect(await gateway.journal('controlId=OUTAGE')).toMatchObject([{ outcome: 'applied' }]);
  });
});
