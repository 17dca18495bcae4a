import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Reject } from '../index.ts';
import {
  associateRequest,
  CT,
  context,
  EXPLICIT,
  IMPLICIT,
  item,
  startScp,
  u16,
} from '../testing/scripted-peer.ts';

const JPEG_BASELINE = '1.2.840.10008.1.2.4.50';
const JPEG_LS_LOSSLESS = '1.2.840.10008.1.2.4.80';
const accepted = (id, transferSyntax) =>
  item(0x21, Buffer.of(id, 0, 0, 0), item(0x40, transferSyntax));

test('padded UIDs, contexts out of order and a missing implementation identity are tolerated', async () => {
  const scp = await startScp();
  const contexts = [context(5, `${CT}\0`, `${IMPLICIT}\0`), context(1, `${CT} `, `${EXPLICIT} `)];
  const peer = await scp.associate(
    associateRequest({ contexts, applicationContext: '1.2.840.10008.3.1.1.1\0' }),
  );
  expect(peer.answer.includes(accepted(5, IMPLICIT))).toBe(true);
  expect(peer.answer.includes(accepted(1, EXPLICIT))).toBe(true);
  expect(peer.answer.includes('GANTRY_1')).toBe(true);
  peer.socket.end();
  expect((await scp.outcome).request.peer).toEqual({
    implementationClassUid: '',
    implementationVersionName: '',
    maxPduLength: 16_384,
  });
});

test('each context of one class is decided on its own, lossless before lossy', async () => {
  const contexts = [
    context(1, CT, JPEG_BASELINE),
    context(3, CT, JPEG_BASELINE, IMPLICIT, EXPLICIT),
    context(5, CT, JPEG_LS_LOSSLESS, EXPLICIT),
  ];
  const { answer } = await (await startScp()).associate(associateRequest({ contexts }));
  expect(
    answer.includes(
      Buffer.concat([
        accepted(1, JPEG_BASELINE),
        accepted(3, EXPLICIT),
        accepted(5, JPEG_LS_LOSSLESS),
      ]),
    ),
  ).toBe(true);
});

test('proposed roles are confirmed once, and an unlimited window is cut to ours', async () => {
  const role = item(0x54, u16(CT.length), CT, Buffer.of(0, 1));
  const contexts = [context(1, CT, IMPLICIT), context(3, CT, EXPLICIT)];
  const user = [item(0x53, u16(0), u16(2)), role];
  const { answer } = await (await startScp()).associate(associateRequest({ contexts, user }));
  expect(answer.includes(item(0x53, u16(16), u16(2)))).toBe(true);
  expect(answer.indexOf(role)).toBeGreaterThan(0);
  expect(answer.indexOf(role)).toBe(answer.lastIndexOf(role));
});

test.each([
  [{ calling: '' }, [1, 1, 3], 'calling AE title is blank'],
  [{ applicationContext: '1.2.3' }, [1, 1, 2], 'application context'],
])('a request with %j is rejected with a reason', async (fields, codes, detail) => {
  const scp = await startScp();
  const { answer } = await scp.associate(associateRequest(fields));
  expect([...answer]).toEqual([3, 0, 0, 0, 0, 4, 0, ...codes]);
  expect(await scp.outcome).toMatchObject({
    end: 'rejected',
    detail: expect.stringContaining(detail),
  });
});

test('a full service rejects as transient', async () => {
  const scp = await startScp({}, { accept: () => ({ reject: Reject.LocalLimitExceeded }) });
  expect([...(await scp.associate()).answer.subarray(7)]).toEqual([2, 3, 2]);
});

test('a connection that never finishes its request is closed', async () => {
  const scp = await startScp({}, { limits: { handshakeTimeoutMs: 50 } });
  const peer = scp.open();
  peer.send(associateRequest().subarray(0, 30));
  expect(await peer.next()).toBeUndefined();
  expect((await scp.outcome).end).toBe('timeout');
});

test('bytes that are not DICOM get an abort', async () => {
  const scp = await startScp();
  const { answer } = await scp.associate(Buffer.from('GET / HTTP/1.1\r\n\r\n'));
  expect([...answer]).toEqual([7, 0, 0, 0, 0, 4, 0, 0, 2, 1]);
  expect((await scp.outcome).end).toBe('protocol-error');
});

test('a damaged request is always answered: accepted, rejected or aborted', async () => {
  const scp = await startScp();
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(damage, async (edits) => {
      const request = associateRequest({ user: [item(0x54, u16(CT.length), CT, Buffer.of(1, 1))] });
      for (const [at, byte] of edits) request[74 + (at % (request.length - 74))] = byte;
      const peer = await scp.associate(request);
      peer.socket.destroy();
      expect([2, 3, 7]).toContain(peer.answer[0]);
    }),
    { numRuns: 200 },
  );
});
