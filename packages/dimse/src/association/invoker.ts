import { ProtocolError } from '../errors.ts';
import type { IncomingMessage } from '../messages/assembler.ts';
import { CANCEL, type Command, CommandField } from '../messages/command.ts';
import type { OutgoingData, Sender } from '../messages/sender.ts';
import type { AcceptedContext } from '../negotiation/terms.ts';
import { Slots } from '../slots.ts';
import { statusKind } from '../status.ts';
import type { Valve } from '../wire/valve.ts';

export interface Response extends Command {
  status: number;
  context: AcceptedContext;
  /** In the transfer syntax of `context`. */
  data?: Buffer;
}

const MAX_UNREAD_RESPONSES = 256;
const CANCELLABLE: readonly unknown[] = [CommandField.find, CommandField.move, CommandField.get];

interface Outstanding {
  sent: boolean;
  /** The caller has gone; responses are dropped until the final one. */
  abandoned: boolean;
  unread: IncomingMessage[];
  wake?: () => void;
}

/** Sends our requests, within the operations window, and matches responses to them. */
export class Invoker {
  readonly #sender: Sender;
  readonly #valve: Valve;
  readonly #slots: Slots;
  readonly #outstanding = new Map<number, Outstanding>();
  #lastMessageId = 0;
  #error: Error | undefined;

  constructor(sender: Sender, valve: Valve, window: number) {
    this.#sender = sender;
    this.#valve = valve;
    this.#slots = new Slots(window);
  }

  get busy(): boolean {
    return this.#outstanding.size > 0;
  }

  get awaitingResponse(): boolean {
    return [...this.#outstanding.values()].some(({ sent }) => sent);
  }

  /** Yields each response, the final one last. Aborting `signal` or leaving early cancels. */
  async *invoke(
    context: AcceptedContext,
    command: Command,
    data?: OutgoingData,
    signal?: AbortSignal,
  ): AsyncGenerator<Response> {
    await this.#slots.take();
    const messageId = this.#nextMessageId();
    const entry: Outstanding = { sent: false, abandoned: false, unread: [] };
    this.#outstanding.set(messageId, entry);
    let cancelled = !CANCELLABLE.includes(command.field);
    const cancel = () => {
      if (cancelled || this.#outstanding.get(messageId) !== entry) return;
      cancelled = true;
      // If this fails the association has ended, which the caller learns from its responses.
      this.#sender.send(context, { field: CANCEL, respondsTo: messageId }).catch(() => {});
    };
    try {
      await this.#sender.send(context, { ...command, messageId }, data);
      entry.sent = true;
      if (signal?.aborted) cancel();
      signal?.addEventListener('abort', cancel);
      for (;;) {
        const response = await this.#next(entry);
        yield response;
        if (statusKind(response.status) !== 'pending') return;
      }
    } finally {
      signal?.removeEventListener('abort', cancel);
      entry.abandoned = true;
      for (const message of entry.unread.splice(0)) message.data.discard();
      this.#valve.release(entry);
      if (entry.sent) cancel();
      else this.#close(messageId);
    }
  }

  receive(message: IncomingMessage): void {
    const { respondsTo = -1, status } = message.command;
    const entry = this.#outstanding.get(respondsTo);
    if (!entry)
      throw new ProtocolError(`A response names message ${respondsTo}, which is not open`);
    if (status === undefined) throw new ProtocolError('A response has no status');
    if (statusKind(status) !== 'pending') this.#close(respondsTo);
    if (entry.abandoned) message.data.discard();
    else if (entry.unread.push(message) > MAX_UNREAD_RESPONSES) this.#valve.hold(entry);
    entry.wake?.();
  }

  fail(error: Error): void {
    this.#error = error;
    for (const [messageId, entry] of this.#outstanding) {
      this.#close(messageId);
      entry.wake?.();
    }
  }

  async #next(entry: Outstanding): Promise<Response> {
    for (;;) {
      const message = entry.unread.shift();
      if (entry.unread.length === 0) this.#valve.release(entry);
      if (message) {
        const { command, context } = message;
        const bytes = await message.data.bytes();
        const data = bytes.length > 0 ? bytes : undefined;
        return { ...command, status: command.status ?? 0, context, data };
      }
      if (this.#error) throw this.#error;
      await new Promise<void>((resolve) => {
        entry.wake = resolve;
      });
    }
  }

  #close(messageId: number): void {
    if (this.#outstanding.delete(messageId)) this.#slots.give();
  }

  #nextMessageId(): number {
    do this.#lastMessageId = (this.#lastMessageId % 0xffff) + 1;
    while (this.#outstanding.has(this.#lastMessageId));
    return this.#lastMessageId;
  }
}
