import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { expect, test, vi } from 'vitest';
import { AssociationError, connect, Status, StatusError } from '../index.ts';
import {
  associateRequest,
  CT,
  cancelCommand,
  EXPLICIT,
  field,
  findCommand,
  item,
  pdu,
  pdv,
  RELEASE,
  startScp,
  storeCommand,
  u16,
  WORKLIST,
} from '../testing/scripted-peer.ts';

const SUCCESS = { status: Status.Success };
const DATA = Buffer.alloc(8);
const store = (id = 1) => pdu(4, pdv(1, 3, storeCommand(id)), pdv(1, 2, DATA));
const find = (id = 1) => pdu(4, pdv(3, 3, findCommand(id)), pdv(3, 2, DATA));
const until = (check) => vi.waitUntil(check, { timeout: 30_000, interval: 5 });

function gate() {
  let open = () => {};
  const opened = new Promise((resolve) => {
    open = resolve;
  });
  return { opened, open };
}

const connectTo = ({ port }, options = {}) =>
  connect({
    host: '127.0.0.1',
    port,
    callingAeTitle: 'TEST',
    calledAeTitle: 'GANTRY',
    contexts: [CT, WORKLIST].map((abstractSyntax) => ({
      abstractSyntax,
      transferSyntaxes: [EXPLICIT],
    })),
    ...options,
  });

test('a stalled receiver pauses the socket, and then gets every byte', async () => {
  const stall = gate();
  const hash = createHash('md5');
  let data = { length: 0 };
  const scp = await startScp({
    async store(request) {
      data = request.data;
      await stall.opened;
      for await (const chunk of request.data) hash.update(chunk);
      return SUCCESS;
    },
  });
  const peer = await scp.associate();
  const pixels = randomBytes(16 * 2 ** 20);
  peer.send(pdu(4, pdv(1, 3, storeCommand())), pdu(4, pdv(1, 2, pixels)));
  await until(() => scp.sockets[0].isPaused());
  expect(data.length).toBeLessThan(2 * 2 ** 20);
  stall.open();
  expect(await peer.nextStatus()).toBe(0);
  expect(hash.digest()).toEqual(createHash('md5').update(pixels).digest());
});

test.each([
  [1001, 1001],
  [0, 256 * 1024],
])(
  'with a peer maximum of %i, fragments are even and PDUs within %i',
  async (maxPduLength, limit) => {
    const sent = randomBytes(600_000);
    async function* oddChunks() {
      for (let at = 0; at < sent.length; at += 77_777) yield sent.subarray(at, at + 77_777);
    }
    const scp = await startScp({ find: () => ({ ...SUCCESS, data: oddChunks() }) });
    const peer = await scp.associate(associateRequest({ maxPduLength }));
    peer.send(find());
    await peer.nextCommand();
    const pdus = [await peer.next()];
    while (pdus.at(-1)[11] !== 2) pdus.push(await peer.next());
    expect(pdus.filter(({ length }) => length % 2 === 1 || length > limit)).toEqual([]);
    expect(Buffer.concat(pdus.map((one) => one.subarray(12))).equals(sent)).toBe(true);
  },
);

test('Nagle is off, and a response with its data set leaves in one write', async () => {
  const scp = await startScp({ find: () => ({ ...SUCCESS, data: DATA }) });
  const peer = await scp.associate();
  const [socket] = scp.sockets;
  const writes = [vi.spyOn(socket, '_write'), vi.spyOn(socket, '_writev')];
  peer.send(find());
  await peer.nextCommand();
  expect(writes.flatMap((spy) => spy.mock.calls)).toHaveLength(1);
  const noDelay = Object.getOwnPropertySymbols(socket).find(
    (it) => it.description === 'kSetNoDelay',
  );
  expect(socket[noDelay]).toBe(true);
});

test('C-CANCEL ends an endless answer with FE00, and a late one is ignored', async () => {
  const scp = await startScp({
    store: () => SUCCESS,
    async find({ pending, signal }) {
      while (!signal.aborted) await pending({ data: DATA });
      return { status: Status.Cancel };
    },
  });
  const peer = await scp.associate();
  peer.send(find(7));
  let status = await peer.nextStatus();
  peer.send(pdu(4, pdv(3, 3, cancelCommand(7))));
  while (status === 0xff00) status = await peer.nextStatus();
  expect(status).toBe(0xfe00);
  peer.send(pdu(4, pdv(3, 3, cancelCommand(7))), store());
  expect(await peer.nextStatus()).toBe(0);
});

test('a scanner that closes without waiting for the release reply counts as released', async () => {
  const scp = await startScp({ store: () => SUCCESS });
  const peer = await scp.associate();
  peer.send(store());
  await peer.nextStatus();
  peer.socket.end(RELEASE);
  expect((await scp.outcome).end).toBe('released');
});

test('a data set that is cut off fails its reader, and never looks whole', async () => {
  let result: Promise<unknown>;
  const scp = await startScp({
    async store({ data }) {
      result = data.bytes().catch((error) => error);
      await result;
      return SUCCESS;
    },
  });
  const peer = await scp.associate();
  peer.send(pdu(4, pdv(1, 3, storeCommand()), pdv(1, 0, DATA)));
  await until(() => result !== undefined);
  peer.socket.resetAndDestroy();
  expect((await scp.outcome).end).toBe('disconnected');
  expect(await result).toBeInstanceOf(AssociationError);
});

test('a refusal, a crash and a missing handler each get a status, and the association goes on', async () => {
  const errors = [];
  const scp = await startScp({
    store({ messageId }) {
      throw messageId === 1 ? new StatusError(Status.OutOfResources, 'full') : new Error('bug');
    },
    onError: (error) => errors.push(error.message),
  });
  const peer = await scp.associate();
  peer.send(pdu(4, pdv(1, 3, storeCommand(1)), pdv(1, 2, Buffer.alloc(4 * 2 ** 20))));
  peer.send(store(2), find(3), pdu(4, pdv(1, 3, findCommand(4)), pdv(1, 2, DATA)));
  const statuses = [];
  while (statuses.length < 4) statuses.push(await peer.nextStatus());
  expect(statuses).toEqual([0xa700, 0x0110, 0x0211, 0x0122]);
  expect(errors).toEqual(['bug']);
});

test('within a negotiated window, a later request can be answered first', async () => {
  const first = gate();
  const scp = await startScp({
    store: async ({ messageId }) => (messageId === 1 ? first.opened.then(() => SUCCESS) : SUCCESS),
  });
  const peer = await scp.associate(associateRequest({ user: [item(0x53, u16(2), u16(1))] }));
  peer.send(store(1), store(2), RELEASE);
  expect(field(await peer.nextCommand(), 0x0120)).toBe(2);
  first.open();
  expect(field(await peer.nextCommand(), 0x0120)).toBe(1);
  expect((await peer.next())[0]).toBe(6);
});

test.each([
  ['in a context that was not accepted', pdu(4, pdv(9, 3, storeCommand()))],
  ['without a command', pdu(4, pdv(1, 2, DATA))],
  ['as a second association request', associateRequest()],
])('data %s gets a provider abort', async (_name, bytes) => {
  const peer = await (await startScp()).associate();
  peer.send(bytes);
  const answer = await peer.next();
  expect([answer[0], answer[8]]).toEqual([7, 2]);
});

test('a silent peer is aborted, but not while it waits for us', async () => {
  const scp = await startScp(
    { store: () => new Promise((resolve) => setTimeout(resolve, 1200, SUCCESS)) },
    { limits: { idleTimeoutMs: 600 } },
  );
  const peer = await scp.associate();
  peer.send(store());
  expect(await peer.nextStatus()).toBe(0);
  expect((await peer.next())[0]).toBe(7);
  expect((await scp.outcome).end).toBe('timeout');
});

test('draining lets the image in flight finish, and then ends the association', async () => {
  const draining = new AbortController();
  const scp = await startScp(
    {
      async store({ data }) {
        draining.abort();
        await data.bytes();
        return SUCCESS;
      },
    },
    { draining: draining.signal, limits: { drainGraceMs: 0 } },
  );
  const peer = await scp.associate();
  peer.send(pdu(4, pdv(1, 3, storeCommand())));
  await once(draining.signal, 'abort');
  peer.send(pdu(4, pdv(1, 2, DATA)));
  expect(await peer.nextStatus()).toBe(0);
  expect((await scp.outcome).end).toBe('drained');
});

test('a source that fails at once spares the association; one that fails midway aborts it', async () => {
  const scp = await startScp({ store: ({ data }) => data.bytes().then(() => SUCCESS) });
  const association = await connectTo(scp);
  async function* failing(chunks) {
    yield* chunks;
    throw new Error('unreadable');
  }
  const send = (data) =>
    association.store(association.context(CT), { sopInstanceUid: '1.2', data });
  await expect(send(failing([]))).rejects.toThrow('unreadable');
  expect((await send(DATA)).status).toBe(0);
  await expect(send(failing([DATA]))).rejects.toThrow('unreadable');
  expect((await scp.outcome).end).toBe('aborted-by-peer');
});

test('leaving a query early cancels it, and frees the association for the next request', async () => {
  const scp = await startScp({
    store: () => SUCCESS,
    async find({ pending, signal }) {
      while (!signal.aborted) await pending({ data: DATA });
      return { status: Status.Cancel };
    },
  });
  const association = await connectTo(scp);
  for await (const _ of association.find(association.context(WORKLIST), { data: DATA })) break;
  const response = await association.store(association.context(CT), {
    sopInstanceUid: '1.2',
    data: DATA,
  });
  expect(response.status).toBe(0);
  expect((await association.release()).end).toBe('released');
});

test('a request that is never answered fails with a timeout', async () => {
  const scp = await startScp({ store: ({ signal }) => once(signal, 'abort').then(() => SUCCESS) });
  const association = await connectTo(scp, { limits: { idleTimeoutMs: 50 } });
  const stored = association.store(association.context(CT), { sopInstanceUid: '1.2', data: DATA });
  await expect(stored).rejects.toMatchObject({ outcome: { end: 'timeout' } });
});

test('a caller that is slow to read its responses holds the peer back', async () => {
  const scp = await startScp({
    async find({ pending, signal }) {
      while (!signal.aborted) await pending({ data: Buffer.alloc(2000) });
      return { status: Status.Cancel };
    },
  });
  const association = await connectTo(scp);
  const responses = association.find(association.context(WORKLIST), { data: DATA });
  await responses.next();
  let written = -1;
  const stalled = () => {
    const before = written;
    written = scp.sockets[0].bytesWritten;
    return written === before;
  };
  await vi.waitUntil(stalled, { timeout: 20_000, interval: 100 });
  for (let count = 0; count < 1000; count++)
    expect((await responses.next()).value.data).toHaveLength(2000);
  association.abort();
});
