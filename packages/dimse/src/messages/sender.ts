import { lookupTransferSyntax } from '@gantry/dicom';
import type { Library } from '../library.ts';
import type { AcceptedContext } from '../negotiation/terms.ts';
import { Slots } from '../slots.ts';
import type { Link } from '../wire/link.ts';
import { Control, fragmentHeader, PDV_HEADER_LENGTH } from '../wire/pdu.ts';
import { type Command, NO_DATA_SET } from './command.ts';
import { encodeCommand } from './command-codec.ts';

/**
 * A data set, without File Meta Information, in the transfer syntax of its context. Chunks are
 * sent as they are, so a source must not reuse their memory.
 */
export type OutgoingData = Uint8Array | Uint8Array[] | AsyncIterable<Uint8Array>;

/** Cuts chunks into PDUs of one fragment each, without copying them. */
class Fragmenter {
  readonly #contextId: number;
  readonly #control: number;
  readonly #size: number;
  readonly #held: Uint8Array[] = [];
  #heldLength = 0;

  constructor(contextId: number, control: number, size: number) {
    this.#contextId = contextId;
    this.#control = control;
    this.#size = size;
  }

  get odd(): boolean {
    return this.#heldLength % 2 === 1;
  }

  /** Some bytes are always held back, since only `end` knows which fragment is the last. */
  add(chunk: Uint8Array, out: Uint8Array[]): void {
    this.#held.push(chunk);
    this.#heldLength += chunk.length;
    while (this.#heldLength > this.#size) this.#cut(this.#size, this.#control, out);
  }

  end(out: Uint8Array[]): void {
    this.#cut(this.#heldLength, this.#control | Control.Last, out);
  }

  #cut(length: number, control: number, out: Uint8Array[]): void {
    out.push(fragmentHeader(this.#contextId, control, length));
    this.#heldLength -= length;
    for (let needed = length; needed > 0; ) {
      const chunk = this.#held.shift();
      if (!chunk) return;
      if (chunk.length > needed) this.#held.unshift(chunk.subarray(needed));
      out.push(chunk.length > needed ? chunk.subarray(0, needed) : chunk);
      needed -= chunk.length;
    }
  }
}

/** Sends messages one after the other, in even fragments within the peer's limit. */
export class Sender {
  readonly #link: Link;
  readonly #library: Library;
  readonly #fragmentSize: number;
  readonly #turn = new Slots(1);

  constructor(link: Link, library: Library, maxPduLength: number) {
    this.#link = link;
    this.#library = library;
    // Some peers count the PDU's own header against their limit, so room is left for it.
    this.#fragmentSize = Math.max(2, (maxPduLength - 2 * PDV_HEADER_LENGTH) & ~1);
  }

  /** A source that fails once part of the message has left aborts the association. */
  async send(context: AcceptedContext, command: Command, data?: OutgoingData): Promise<void> {
    await this.#turn.take();
    let begun = false;
    try {
      let out: Uint8Array[] = [];
      const head = new Fragmenter(context.id, Control.Command, this.#fragmentSize);
      const dataSetType = data ? 1 : NO_DATA_SET;
      head.add(encodeCommand(this.#library, { ...command, dataSetType }), out);
      head.end(out);
      if (data) {
        const body = new Fragmenter(context.id, 0, this.#fragmentSize);
        if (data instanceof Uint8Array) body.add(data, out);
        else if (Array.isArray(data)) for (const chunk of data) body.add(chunk, out);
        else {
          for await (const chunk of data) {
            body.add(chunk, out);
            begun = true;
            await this.#link.write(out);
            out = [];
          }
        }
        // PS3.5 A.5: a deflated stream of odd length is padded.
        if (body.odd && lookupTransferSyntax(context.transferSyntax)?.deflated)
          body.add(Buffer.alloc(1), out);
        body.end(out);
      }
      await this.#link.write(out);
    } catch (error) {
      if (begun) this.#link.fail(error);
      throw error;
    } finally {
      this.#turn.give();
    }
  }
}
