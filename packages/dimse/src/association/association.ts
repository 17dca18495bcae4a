import type { Outcome } from '../errors.ts';
import { type Command, CommandField, Priority } from '../messages/command.ts';
import type { OutgoingData } from '../messages/sender.ts';
import type { AcceptedContext, Terms } from '../negotiation/terms.ts';
import { VERIFICATION } from '../negotiation/transfer-syntax-choice.ts';
import { statusKind } from '../status.ts';
import type { Link } from '../wire/link.ts';
import type { Response } from './invoker.ts';
import { Session, type SessionOptions } from './session.ts';

export interface StoreRequest {
  sopInstanceUid: string;
  data: OutgoingData;
  priority?: number;
  moveOriginatorAeTitle?: string;
  moveOriginatorMessageId?: number;
}

export interface QueryRequest {
  /** The identifier. */
  data: OutgoingData;
  priority?: number;
  /** Aborting it sends a C-CANCEL. Responses go on until the peer's final one. */
  signal?: AbortSignal;
}

export interface InstanceRequest {
  sopInstanceUid: string;
  data?: OutgoingData;
}

/**
 * An established association, for the side that opened it and the side that accepted it alike.
 * A request resolves with the peer's response whatever its status, and throws an
 * `AssociationError` if the association ends first. Requests beyond the window wait their turn.
 */
export class Association {
  readonly terms: Terms;
  readonly #link: Link;
  readonly #session: Session;

  constructor(terms: Terms, options: SessionOptions) {
    this.terms = terms;
    this.#link = options.link;
    this.#session = new Session(this, options);
  }

  /** Resolves when the association has ended and its handlers have returned. Never rejects. */
  get closed(): Promise<Outcome> {
    return this.#session.closed;
  }

  /** Undefined while the association is open. */
  get outcome(): Outcome | undefined {
    return this.#link.outcome;
  }

  /** The first accepted context of a SOP class, in the given transfer syntax if there is one. */
  findContext(sopClassUid: string, transferSyntax?: string): AcceptedContext | undefined {
    return this.terms.contexts.find(
      (context) =>
        context.abstractSyntax === sopClassUid &&
        (transferSyntax === undefined || context.transferSyntax === transferSyntax),
    );
  }

  /** As `findContext`, but throws if there is none. */
  context(sopClassUid: string, transferSyntax?: string): AcceptedContext {
    const context = this.findContext(sopClassUid, transferSyntax);
    if (context) return context;
    const what = transferSyntax ? `${sopClassUid} in ${transferSyntax}` : sopClassUid;
    throw new Error(`No presentation context was accepted for SOP class ${what}`);
  }

  async echo(): Promise<Response> {
    return this.#affect(this.context(VERIFICATION), { field: CommandField.echo });
  }

  store(context: AcceptedContext, request: StoreRequest): Promise<Response> {
    const { sopInstanceUid, data, priority = Priority.Medium, ...originator } = request;
    const command = { field: CommandField.store, affectedSopInstanceUid: sopInstanceUid, priority };
    return this.#affect(context, { ...originator, ...command }, data);
  }

  /** Yields the pending responses and then the final one, as do `move` and `get`. */
  find(context: AcceptedContext, request: QueryRequest): AsyncGenerator<Response> {
    return this.#query(context, { field: CommandField.find }, request);
  }

  move(
    context: AcceptedContext,
    request: QueryRequest & { destination: string },
  ): AsyncGenerator<Response> {
    const command = { field: CommandField.move, moveDestination: request.destination };
    return this.#query(context, command, request);
  }

  /** The instances arrive at the association's `store` handler. */
  get(context: AcceptedContext, request: QueryRequest): AsyncGenerator<Response> {
    return this.#query(context, { field: CommandField.get }, request);
  }

  nCreate(context: AcceptedContext, request: Partial<InstanceRequest>): Promise<Response> {
    const command = { field: CommandField.nCreate, affectedSopInstanceUid: request.sopInstanceUid };
    return this.#affect(context, command, request.data);
  }

  nEventReport(
    context: AcceptedContext,
    { sopInstanceUid, eventTypeId, data }: InstanceRequest & { eventTypeId: number },
  ): Promise<Response> {
    const command = { field: CommandField.nEventReport, affectedSopInstanceUid: sopInstanceUid };
    return this.#affect(context, { ...command, eventTypeId }, data);
  }

  nSet(context: AcceptedContext, request: Required<InstanceRequest>): Promise<Response> {
    return this.#address(context, { field: CommandField.nSet }, request);
  }

  nGet(
    context: AcceptedContext,
    request: { sopInstanceUid: string; attributeIdentifiers?: readonly number[] },
  ): Promise<Response> {
    const { attributeIdentifiers } = request;
    return this.#address(context, { field: CommandField.nGet, attributeIdentifiers }, request);
  }

  nAction(
    context: AcceptedContext,
    request: InstanceRequest & { actionTypeId: number },
  ): Promise<Response> {
    const { actionTypeId } = request;
    return this.#address(context, { field: CommandField.nAction, actionTypeId }, request);
  }

  nDelete(context: AcceptedContext, request: { sopInstanceUid: string }): Promise<Response> {
    return this.#address(context, { field: CommandField.nDelete }, request);
  }

  /** Never rejects, and does nothing once the association has ended: safe in a `finally`. */
  release(): Promise<Outcome> {
    return this.#session.release();
  }

  abort(detail = 'The association was aborted'): void {
    this.#link.abort({ end: 'aborted', detail });
  }

  #query(context: AcceptedContext, command: Command, request: QueryRequest) {
    const { data, signal, priority = Priority.Medium } = request;
    const whole = { ...command, affectedSopClassUid: context.abstractSyntax, priority };
    return this.#session.invoker.invoke(context, whole, data, signal);
  }

  #affect(context: AcceptedContext, command: Command, data?: OutgoingData): Promise<Response> {
    return this.#call(context, { ...command, affectedSopClassUid: context.abstractSyntax }, data);
  }

  #address(context: AcceptedContext, command: Command, request: InstanceRequest) {
    const instance = {
      requestedSopClassUid: context.abstractSyntax,
      requestedSopInstanceUid: request.sopInstanceUid,
    };
    return this.#call(context, { ...command, ...instance }, request.data);
  }

  async #call(context: AcceptedContext, command: Command, data?: OutgoingData): Promise<Response> {
    for await (const response of this.#session.invoker.invoke(context, command, data)) {
      if (statusKind(response.status) !== 'pending') return response;
    }
    throw new Error('The operation ended without a final response');
  }
}
