import { once } from 'node:events';
import { connect, isIP, type Socket } from 'node:net';
import { type ConnectionOptions, connect as connectTls } from 'node:tls';
import { type Ack, readAck } from '../acknowledgement.ts';
import { splitBatch } from '../er7/batch.ts';
import { parseMessage } from '../er7/parse.ts';
import { Hl7Error } from '../errors.ts';
import { FrameReader, frame } from './framing.ts';

/** Below the idle limit of common load balancers, the shortest of which is 240 s. */
const KEEP_ALIVE_MS = 60_000;
const LINGER_MS = 2_000;

export interface MllpOptions {
  host: string;
  port: number;
  tls?: Pick<ConnectionOptions, 'ca' | 'cert' | 'key' | 'servername'> | undefined;
  /** For connecting, and for each acknowledgement. Default: 30 s. */
  timeoutMs?: number;
}

export interface SendOptions {
  /** MSH-10, where the caller knows it or the bytes are no readable message. */
  controlId?: string;
  /** Pass over CA, and wait for the application's answer that follows it. */
  awaitApplication?: boolean;
}

interface Waiter extends SendOptions {
  resolve(ack: Ack): void;
  reject(error: Error): void;
}

/** Sends one message at a time. It connects on first use, and again after any failure. */
export class MllpClient {
  private socket: Socket | undefined;
  private waiter: Waiter | undefined;

  constructor(private readonly options: MllpOptions) {}

  /** Resolves with the acknowledgement whose MSA-2 is the message's MSH-10, whatever its code. */
  async send(message: Buffer | string, options: SendOptions = {}): Promise<Ack> {
    if (this.waiter) throw new Error('MllpClient sends one message at a time');
    const controlId = options.controlId ?? parseMessage(message).controlId;
    const { timeoutMs = 30_000 } = this.options;
    // Closing makes sure that a late answer cannot be taken for that of the next message.
    const timer = setTimeout(
      () => this.fail(`no acknowledgement within ${timeoutMs / 1000} s`),
      timeoutMs,
    );
    try {
      return await new Promise((resolve, reject) => {
        this.waiter = { ...options, controlId, resolve, reject };
        this.connection().write(frame(Buffer.from(message)));
      });
    } finally {
      clearTimeout(timer);
      this.waiter = undefined;
    }
  }

  /** Sends a message that asks for no acknowledgement. */
  async sendUnacknowledged(message: Buffer): Promise<void> {
    const socket = this.connection();
    if (socket.connecting) await once(socket, 'connect');
    await new Promise<void>((resolve, reject) => {
      socket.write(frame(message), (error) => (error ? reject(error) : resolve()));
    });
  }

  /** Closes this side, and waits until the peer has taken all that was sent and closed its own. */
  async end(): Promise<void> {
    const { socket } = this;
    if (!socket) return;
    const timer = setTimeout(() => this.close(), LINGER_MS);
    await new Promise((resolve) => socket.once('close', resolve).end());
    clearTimeout(timer);
  }

  close(): void {
    this.fail('the client was closed');
  }

  private fail(reason: string): void {
    this.socket?.destroy();
    this.socket = undefined;
    this.waiter?.reject(new Error(`${this.options.host}:${this.options.port}: ${reason}`));
  }

  private connection(): Socket {
    if (this.socket) return this.socket;
    const { host, port, tls } = this.options;
    const servername = isIP(host) ? undefined : host;
    const socket = tls ? connectTls({ host, port, servername, ...tls }) : connect({ host, port });
    const reader = new FrameReader();
    const lost = (reason: string) => this.socket === socket && this.fail(reason);
    socket.setNoDelay(true).setKeepAlive(true, KEEP_ALIVE_MS);
    socket.on('error', (error) => lost(error.message || 'cannot connect'));
    socket.on('end', () => lost('the peer closed the connection without an acknowledgement'));
    socket.on('data', (chunk: Buffer) => {
      for (const { bytes, fault } of reader.push(chunk)) {
        if (fault) lost('the answer is not an MLLP frame');
        else for (const answer of splitBatch(bytes).messages) this.receive(answer);
      }
    });
    this.socket = socket;
    return socket;
  }

  private receive(bytes: Buffer): void {
    try {
      const ack = readAck(parseMessage(bytes));
      const { waiter } = this;
      // A peer that could not read the message cannot name it. That is never taken for success.
      const unnamedRefusal = ack.controlId === '' && /^[AC][ER]$/.test(ack.code);
      if (!waiter || (ack.controlId !== waiter.controlId && !unnamedRefusal)) return;
      if (!(waiter.awaitApplication && ack.code === 'CA')) waiter.resolve(ack);
    } catch (error) {
      if (!(error instanceof Hl7Error)) throw error;
      this.fail('the answer is not an HL7 message');
    }
  }
}
