import { ProtocolError } from '../errors.ts';
import { MAX_COMMAND_LENGTH } from '../limits.ts';
import type { AcceptedContext } from '../negotiation/terms.ts';
import type { Fragment } from '../wire/pdu-reader.ts';
import { type Command, NO_DATA_SET } from './command.ts';
import { decodeCommand } from './command-codec.ts';
import type { IncomingData } from './incoming-data.ts';

export interface IncomingMessage {
  context: AcceptedContext;
  command: Command;
  /** Complete and empty when the message has no data set. */
  data: IncomingData;
}

/** Joins fragments into messages. A message is delivered once its command is whole. */
export class Assembler {
  readonly #contexts: ReadonlyMap<number, AcceptedContext>;
  readonly #createData: () => IncomingData;
  readonly #deliver: (message: IncomingMessage) => void;
  #commandParts: Buffer[] = [];
  #commandLength = 0;
  #open: IncomingMessage | undefined;

  constructor(
    contexts: readonly AcceptedContext[],
    createData: () => IncomingData,
    deliver: (message: IncomingMessage) => void,
  ) {
    this.#contexts = new Map(contexts.map((context) => [context.id, context]));
    this.#createData = createData;
    this.#deliver = deliver;
  }

  get midMessage(): boolean {
    return this.#open !== undefined || this.#commandLength > 0;
  }

  push(fragment: Fragment): void {
    if (fragment.command) {
      this.#pushCommand(fragment);
      return;
    }
    const open = this.#open;
    if (!open) throw new ProtocolError('A data set arrived without a command that announces it');
    if (fragment.contextId !== open.context.id) {
      throw new ProtocolError('A data set arrived in another context than its command');
    }
    if (fragment.last) this.#open = undefined;
    open.data.push(fragment.bytes, fragment.last);
  }

  fail(error: Error): void {
    this.#open?.data.fail(error);
  }

  #pushCommand({ contextId, bytes, last }: Fragment): void {
    if (this.#open) throw new ProtocolError('A command arrived in the middle of a data set');
    const context = this.#contexts.get(contextId);
    if (!context) throw new ProtocolError(`Presentation context ${contextId} was not accepted`);
    if (bytes.length > 0) this.#commandParts.push(bytes);
    this.#commandLength += bytes.length;
    if (this.#commandLength > MAX_COMMAND_LENGTH) {
      throw new ProtocolError(`A command exceeds the limit of ${MAX_COMMAND_LENGTH} bytes`);
    }
    if (!last) return;
    const command = decodeCommand(Buffer.concat(this.#commandParts));
    this.#commandParts = [];
    this.#commandLength = 0;
    if (command.field === undefined || command.dataSetType === undefined) {
      throw new ProtocolError('A command lacks its Command Field or Command Data Set Type');
    }
    const message = { context, command, data: this.#createData() };
    if (command.dataSetType === NO_DATA_SET) message.data.push(Buffer.alloc(0), true);
    else this.#open = message;
    this.#deliver(message);
  }
}
