// A peer that speaks PS3.8 byte by byte, written from the standard and sharing no code with Gantry.
import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';
import {
  chooseTransferSyntax,
  type Handlers,
  type ServeOptions,
  type ServeOutcome,
  serveAssociation,
} from '../index.ts';

export const IMPLICIT = '1.2.840.10008.1.2';
export const EXPLICIT = '1.2.840.10008.1.2.1';
export const CT = '1.2.840.10008.5.1.4.1.1.2';
export const WORKLIST = '1.2.840.10008.5.1.4.31';

export const u16 = (value: number) => Buffer.from([value >> 8, value]);
export const u32 = (value: number) => Buffer.concat([u16(value >>> 16), u16(value)]);
const join = (parts: (Buffer | string)[]) => Buffer.concat(parts.map((part) => Buffer.from(part)));

export function item(type: number, ...parts: (Buffer | string)[]) {
  return join([Buffer.of(type, 0), u16(join(parts).length), ...parts]);
}

export function pdu(type: number, ...parts: (Buffer | string)[]) {
  return join([Buffer.of(type, 0), u32(join(parts).length), ...parts]);
}

export function pdv(contextId: number, control: number, bytes: Buffer) {
  return join([u32(bytes.length + 2), Buffer.of(contextId, control), bytes]);
}

export function context(id: number, abstractSyntax: string, ...transferSyntaxes: string[]) {
  const syntaxes = transferSyntaxes.map((uid) => item(0x40, uid));
  return item(0x20, Buffer.of(id, 0, 0, 0), item(0x30, abstractSyntax), ...syntaxes);
}

export function associateRequest({
  calling = 'SCANNER',
  applicationContext = '1.2.840.10008.3.1.1.1',
  contexts = [context(1, CT, IMPLICIT), context(3, WORKLIST, IMPLICIT)],
  maxPduLength = 16_384,
  user = [] as Buffer[],
} = {}) {
  const fixed = [u16(1), u16(0), 'GANTRY'.padEnd(16), calling.padEnd(16), Buffer.alloc(32)];
  const information = item(0x50, item(0x51, u32(maxPduLength)), ...user);
  return pdu(1, ...fixed, item(0x10, applicationContext), ...contexts, information);
}

/** A command from its elements of group 0000. */
export function command(elements: Record<number, number | string>) {
  return join(
    Object.entries(elements).flatMap(([element, value]) => {
      const text =
        typeof value === 'string' && value.padEnd(value.length + (value.length % 2), '\0');
      const bytes = text === false ? u16(Number(value)).reverse() : Buffer.from(text);
      return [u16(0), u16(Number(element)).reverse(), u32(bytes.length).reverse(), bytes];
    }),
  );
}

export const storeCommand = (id = 1) =>
  command({ 2: CT, 256: 0x0001, 272: id, 1792: 0, 2048: 0, 4096: `1.2.3.${id}` });
export const findCommand = (id = 1) =>
  command({ 2: WORKLIST, 256: 0x0020, 272: id, 1792: 0, 2048: 0 });
export const cancelCommand = (id = 1) => command({ 256: 0x0fff, 288: id, 2048: 0x0101 });
export const RELEASE = pdu(5, u32(0));

/** The 16-bit value of an element in a command. */
export function field(bytes: Buffer, element: number) {
  for (let at = 0; at < bytes.length; at += 8 + bytes.readUInt32LE(at + 4)) {
    if (bytes.readUInt16LE(at + 2) === element) return bytes.readUInt16LE(at + 8);
  }
}

export class ScriptedPeer {
  #buffer = Buffer.alloc(0);
  readonly #chunks: AsyncIterator<Buffer>;

  constructor(readonly socket: Socket) {
    socket.on('error', () => {});
    this.#chunks = socket[Symbol.asyncIterator]();
  }

  send(...parts: Buffer[]) {
    return this.socket.write(Buffer.concat(parts));
  }

  /** The next PDU, or undefined once the connection has closed. */
  async next(): Promise<Buffer | undefined> {
    while (this.#buffer.length < 6 || this.#buffer.length < 6 + this.#buffer.readUInt32BE(2)) {
      const { value } = await this.#chunks.next().catch(() => ({ value: undefined }));
      if (!value) return undefined;
      this.#buffer = Buffer.concat([this.#buffer, value]);
    }
    const whole = this.#buffer.subarray(0, 6 + this.#buffer.readUInt32BE(2));
    this.#buffer = this.#buffer.subarray(whole.length);
    return whole;
  }

  /** The next command, past any data sets. */
  async nextCommand(): Promise<Buffer> {
    for (;;) {
      const next = await this.next();
      if (next?.[0] !== 4) throw new Error(`expected P-DATA, got ${next?.toString('hex')}`);
      if (next[11] === 3) return next.subarray(12);
    }
  }

  async nextStatus() {
    return field(await this.nextCommand(), 0x0900);
  }
}

/** Gantry's SCP on a free port, until the test ends. `outcome` is that of the first connection. */
export async function startScp(handlers: Handlers = {}, options: Partial<ServeOptions> = {}) {
  const sockets: Socket[] = [];
  let settle: (outcome: Promise<ServeOutcome>) => void;
  const outcome = new Promise<ServeOutcome>((resolve) => {
    settle = resolve;
  });
  const accept = () => ({
    context: (proposed) => chooseTransferSyntax(proposed, () => true),
    handlers,
  });
  const server = createServer((socket) => {
    sockets.push(socket);
    settle(serveAssociation(socket, { accept, ...options }));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  const open = () => new ScriptedPeer(connect(port, '127.0.0.1'));
  async function associate(request = associateRequest()) {
    const peer = open();
    peer.send(request);
    return Object.assign(peer, { answer: (await peer.next()) ?? Buffer.alloc(0) });
  }
  return { port, outcome, sockets, open, associate };
}
