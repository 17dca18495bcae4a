import type { Socket } from 'node:net';
import {
  AbortReason,
  AssociationError,
  messageOf,
  type Outcome,
  ProtocolError,
} from '../errors.ts';
import { AbortSource, PduType, shortPdu } from './pdu.ts';
import { PduReader, type PduSink } from './pdu-reader.ts';

const WRITE_HIGH_WATER = 512 * 1024;
/** Closing with unread bytes resets the connection, and the peer could lose our last PDU. */
const LINGER_MS = 1000;

/** One connection: PDUs in and out, back-pressure both ways, and a single way to end. */
export class Link {
  readonly socket: Socket;
  readonly ended: Promise<Outcome>;
  outcome: Outcome | undefined;
  /** When bytes last moved in either direction, by `performance.now()`. */
  lastActivity = performance.now();
  #sink: PduSink | undefined;
  #resolveEnded: (outcome: Outcome) => void = () => {};
  #onWritable: (() => void) | undefined;

  constructor(socket: Socket) {
    this.socket = socket;
    this.ended = new Promise((resolve) => {
      this.#resolveEnded = resolve;
    });
    const reader = new PduReader({
      control: (type, pdu) => this.#control(type, pdu),
      fragment: (fragment) => this.#currentSink()?.fragment(fragment),
    });
    const disconnected = (detail: string) => this.end({ end: 'disconnected', detail });
    const closed = () => disconnected('The peer closed the connection without a release');
    socket.setNoDelay(true);
    socket.on('data', (chunk: Buffer) => this.#receive(reader, chunk));
    socket.on('drain', () => {
      this.lastActivity = performance.now();
      this.#onWritable?.();
    });
    socket.on('error', (error) => disconnected(`The connection failed: ${error.message}`));
    socket.on('end', closed).on('close', closed);
    if (socket.destroyed || socket.readableEnded) closed();
  }

  /** Sends all further PDUs to `sink`. */
  receiveWith(sink: PduSink): void {
    this.#sink = sink;
    this.socket.resume();
  }

  /** Resolves with the next control PDU. A peer that sends more before our answer is aborted. */
  nextControlPdu(): Promise<Buffer> {
    return new Promise((resolve, reject) => {
      this.receiveWith({
        control: (_type, pdu) => {
          this.#sink = undefined;
          resolve(pdu);
        },
        fragment: () => {
          throw new ProtocolError('Data arrived before an association', AbortReason.UnexpectedPdu);
        },
      });
      void this.ended.then((outcome) => reject(new AssociationError(outcome)));
    });
  }

  get blocked(): boolean {
    return this.#onWritable !== undefined;
  }

  /** Everything written in one turn of the event loop leaves in one system call. */
  async write(parts: readonly Uint8Array[]): Promise<void> {
    this.throwIfEnded();
    const { socket } = this;
    if (!socket.writableCorked) {
      socket.cork();
      process.nextTick(() => socket.uncork());
    }
    for (const part of parts) socket.write(part);
    this.lastActivity = performance.now();
    if (socket.writableLength < WRITE_HIGH_WATER || !socket.writableNeedDrain) return;
    await new Promise<void>((resolve) => {
      this.#onWritable = resolve;
    });
    this.#onWritable = undefined;
    this.throwIfEnded();
  }

  throwIfEnded(): void {
    if (this.outcome) throw new AssociationError(this.outcome);
  }

  abort(outcome: Outcome): void {
    this.end(outcome, shortPdu(PduType.Abort, [0, AbortSource.User, 0]));
  }

  /** Ends the association because of `error`, telling the peer why if it was at fault. */
  fail(error: unknown): void {
    if (error instanceof ProtocolError) {
      const abort = shortPdu(PduType.Abort, [0, AbortSource.Provider, error.reason]);
      this.end({ end: 'protocol-error', detail: error.message }, abort);
    } else this.abort({ end: 'aborted', detail: messageOf(error) });
  }

  /** The first call decides the outcome. */
  end(outcome: Outcome, lastPdu?: Buffer): void {
    if (this.outcome) return;
    this.outcome = outcome;
    const { socket } = this;
    if (lastPdu && socket.writable) socket.write(lastPdu);
    socket.end();
    socket.resume();
    if (!socket.destroyed) {
      const linger = setTimeout(() => socket.destroy(), LINGER_MS).unref();
      socket.once('close', () => clearTimeout(linger));
    }
    this.#onWritable?.();
    this.#resolveEnded(outcome);
  }

  #receive(reader: PduReader, chunk: Buffer): void {
    if (this.outcome) return;
    this.lastActivity = performance.now();
    try {
      reader.push(chunk);
    } catch (error) {
      this.fail(error);
    }
  }

  #control(type: number, pdu: Buffer): void {
    if (type !== PduType.Abort) {
      this.#currentSink()?.control(type, pdu);
      return;
    }
    const detail = `The peer aborted the association (source ${pdu[8]}, reason ${pdu[9]})`;
    this.end({ end: 'aborted-by-peer', detail });
  }

  #currentSink(): PduSink | undefined {
    if (this.outcome) return undefined;
    if (this.#sink) return this.#sink;
    throw new ProtocolError('A PDU arrived during negotiation', AbortReason.UnexpectedPdu);
  }
}
