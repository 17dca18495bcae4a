import { setImmediate } from 'node:timers/promises';
import { AssociationError, ProtocolError } from '../errors.ts';
import type { IncomingMessage } from '../messages/assembler.ts';
import { type Command, CommandField, OPERATIONS, RESPONSE } from '../messages/command.ts';
import type { Sender } from '../messages/sender.ts';
import { Slots } from '../slots.ts';
import { Status, StatusError } from '../status.ts';
import type { Association } from './association.ts';
import type { Handlers, IncomingRequest, Reply } from './handlers.ts';

/** Requests beyond the negotiated window wait their turn, up to this many. */
const MAX_WAITING = 32;
/** A long answer lets the event loop turn this often, so that the peer can begin on it and a C-CANCEL is heard. */
const RESPONSES_PER_TURN = 8;

const OPERATION_BY_FIELD = new Map(OPERATIONS.map((name) => [Number(CommandField[name]), name]));
const CANCELLABLE: readonly string[] = ['find', 'move', 'get'];

interface Running {
  messageId: number | undefined;
  cancellable: boolean;
  controller: AbortController;
}

/** Performs the peer's requests. */
export class Performer {
  readonly #association: Association;
  readonly #sender: Sender;
  readonly #handlers: Handlers;
  readonly #slots: Slots;
  readonly #running = new Map<Running, Promise<void>>();

  constructor(association: Association, sender: Sender, handlers: Handlers) {
    this.#association = association;
    this.#sender = sender;
    this.#handlers = handlers;
    this.#slots = new Slots(association.terms.maxPerformed);
  }

  get busy(): boolean {
    return this.#running.size > 0;
  }

  async idle(): Promise<void> {
    while (this.busy) await Promise.all(this.#running.values());
  }

  /** A cancel that comes after the final response finds nothing, and is ignored. */
  cancel(messageId: number | undefined): void {
    for (const running of this.#running.keys()) {
      if (running.cancellable && running.messageId === messageId) running.controller.abort();
    }
  }

  fail(error: Error): void {
    for (const { controller } of this.#running.keys()) controller.abort(error);
  }

  receive(message: IncomingMessage, onFinished: () => void): void {
    const { context, command, data } = message;
    const operation = OPERATION_BY_FIELD.get(command.field ?? 0);
    if (!operation)
      throw new ProtocolError(`Command Field ${command.field} is not a DIMSE request`);
    if (this.#running.size >= this.#association.terms.maxPerformed + MAX_WAITING) {
      throw new ProtocolError('The peer sent more requests than its operations window allows');
    }
    const controller = new AbortController();
    let setAnswered: (answered: boolean) => void = () => {};
    let responses = 0;
    const request: IncomingRequest = {
      association: this.#association,
      operation,
      context,
      command,
      data,
      messageId: command.messageId ?? 0,
      sopClassUid:
        command.affectedSopClassUid || command.requestedSopClassUid || context.abstractSyntax,
      sopInstanceUid: command.affectedSopInstanceUid || command.requestedSopInstanceUid || '',
      signal: controller.signal,
      answered: new Promise((resolve) => {
        setAnswered = resolve;
      }),
      pending: async (reply) => {
        await this.#respond(request, { ...reply, status: reply.status ?? Status.Pending });
        if (++responses % RESPONSES_PER_TURN === 0) await setImmediate();
      },
    };
    const cancellable = CANCELLABLE.includes(operation);
    const running = { messageId: command.messageId, cancellable, controller };
    const finished = this.#perform(request).then((answered) => {
      this.#running.delete(running);
      setAnswered(answered);
      onFinished();
    });
    this.#running.set(running, finished);
  }

  async #perform(request: IncomingRequest): Promise<boolean> {
    await this.#slots.take();
    try {
      const reply = await this.#handle(request).catch((error) => this.#failure(request, error));
      request.data.discard();
      await request.data.finished;
      await this.#respond(request, reply);
      return true;
    } catch (error) {
      this.#association.abort(error instanceof Error ? error.message : undefined);
      return false;
    } finally {
      this.#slots.give();
    }
  }

  async #handle(request: IncomingRequest): Promise<Reply> {
    if (request.sopClassUid !== request.context.abstractSyntax) {
      throw new StatusError(Status.SopClassNotSupported, 'SOP class differs from its context');
    }
    const handler = this.#handlers[request.operation];
    if (handler) return handler(request);
    return { status: request.operation === 'echo' ? Status.Success : Status.UnrecognizedOperation };
  }

  #failure(request: IncomingRequest, error: unknown): Reply {
    if (error instanceof StatusError) {
      return { status: error.status, errorComment: error.message, ...error.detail };
    }
    const { signal, operation } = request;
    if (signal.aborted && error === signal.reason) return { status: Status.Cancel };
    if (!(error instanceof AssociationError && this.#association.outcome)) {
      this.#handlers.onError?.(error, request);
    }
    const query = CANCELLABLE.includes(operation);
    return { status: query ? Status.UnableToProcess : Status.ProcessingFailure };
  }

  #respond(request: IncomingRequest, { data, sopInstanceUid, ...fields }: Reply): Promise<void> {
    const command: Command = {
      ...fields,
      field: CommandField[request.operation] | RESPONSE,
      respondsTo: request.messageId,
      affectedSopClassUid: request.sopClassUid,
      affectedSopInstanceUid: sopInstanceUid ?? request.sopInstanceUid,
      eventTypeId: request.command.eventTypeId,
      actionTypeId: request.command.actionTypeId,
    };
    return this.#sender.send(request.context, command, data);
  }
}
