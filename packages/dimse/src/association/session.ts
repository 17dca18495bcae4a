import { AbortReason, AssociationError, type Outcome, ProtocolError } from '../errors.ts';
import type { Library } from '../library.ts';
import type { Limits } from '../limits.ts';
import { Assembler, type IncomingMessage } from '../messages/assembler.ts';
import { CANCEL, RESPONSE } from '../messages/command.ts';
import { IncomingData } from '../messages/incoming-data.ts';
import { Sender } from '../messages/sender.ts';
import type { Link } from '../wire/link.ts';
import { PduType, shortPdu } from '../wire/pdu.ts';
import { Valve } from '../wire/valve.ts';
import type { Association } from './association.ts';
import type { Handlers } from './handlers.ts';
import { Invoker } from './invoker.ts';
import { Performer } from './performer.ts';
import { Watchdog } from './watchdog.ts';

export interface SessionOptions {
  link: Link;
  library: Library;
  limits: Limits;
  handlers: Handlers;
  draining?: AbortSignal;
}

const RELEASED: Outcome = { end: 'released', detail: 'The association was released' };

/** An established association from the inside: routes what arrives, and carries out the release. */
export class Session {
  readonly invoker: Invoker;
  /** Resolves when the association has ended and every handler has returned. */
  readonly closed: Promise<Outcome>;
  readonly #link: Link;
  readonly #limits: Limits;
  readonly #performer: Performer;
  readonly #assembler: Assembler;
  readonly #watchdog: Watchdog;
  #releasing = false;
  #peerReleasing = false;

  constructor(association: Association, options: SessionOptions) {
    const { link, library, limits, handlers, draining } = options;
    const { terms } = association;
    const peerLimit = terms.peer.maxPduLength || Number.POSITIVE_INFINITY;
    const sender = new Sender(link, library, Math.min(peerLimit, limits.maxSentPduLength));
    const valve = new Valve(link.socket);
    this.#link = link;
    this.#limits = limits;
    this.invoker = new Invoker(sender, valve, terms.maxInvoked);
    this.#performer = new Performer(association, sender, handlers);
    this.#assembler = new Assembler(
      terms.contexts,
      () => new IncomingData(valve, limits.maxBufferedDataSetBytes),
      (message) => this.#route(message),
    );
    const activity = {
      betweenOperations: () => this.#betweenOperations(),
      waitingForPeer: () => this.#waitingForPeer(),
    };
    this.#watchdog = new Watchdog(link, limits, activity, draining);
    this.closed = link.ended.then((outcome) => this.#close(outcome));
    link.receiveWith({
      control: (type) => this.#control(type),
      fragment: (fragment) => this.#assembler.push(fragment),
    });
  }

  async release(): Promise<Outcome> {
    await this.#performer.idle();
    if (this.#releasing || this.#link.outcome) return this.closed;
    this.#releasing = true;
    const timer = setTimeout(() => {
      this.#link.abort({ end: 'timeout', detail: 'The peer did not answer the release request' });
    }, this.#limits.handshakeTimeoutMs);
    this.#link.socket.write(shortPdu(PduType.ReleaseRequest));
    return this.closed.finally(() => clearTimeout(timer));
  }

  #route(message: IncomingMessage): void {
    const { field = 0, respondsTo } = message.command;
    if (field === CANCEL) {
      message.data.discard();
      this.#performer.cancel(respondsTo);
    } else if (field & RESPONSE) this.invoker.receive(message);
    else this.#performer.receive(message, () => this.#watchdog.check());
  }

  #control(type: number): void {
    if (type === PduType.ReleaseResponse && this.#releasing) this.#link.end(RELEASED);
    else if (type !== PduType.ReleaseRequest || this.#assembler.midMessage) {
      throw new ProtocolError(`A PDU of type ${type} was not expected`, AbortReason.UnexpectedPdu);
    } else {
      this.#peerReleasing = true;
      // After its release request a peer sends no more responses: PS3.8 section 7.2.
      this.invoker.fail(new AssociationError(RELEASED));
      const response = shortPdu(PduType.ReleaseResponse);
      void this.#performer.idle().then(() => this.#link.end(RELEASED, response));
    }
  }

  async #close(ended: Outcome): Promise<Outcome> {
    // Some scanners close the connection without waiting for the answer to their release.
    const outcome = this.#peerReleasing && ended.end === 'disconnected' ? RELEASED : ended;
    const error = new AssociationError(outcome);
    this.#assembler.fail(error);
    this.invoker.fail(error);
    this.#performer.fail(error);
    await this.#performer.idle();
    return outcome;
  }

  #betweenOperations(): boolean {
    return !this.#performer.busy && !this.invoker.busy && !this.#assembler.midMessage;
  }

  #waitingForPeer(): boolean {
    if (this.#link.blocked) return true;
    if (this.#link.socket.isPaused()) return false;
    return this.#assembler.midMessage || this.invoker.awaitingResponse || this.#betweenOperations();
  }
}
