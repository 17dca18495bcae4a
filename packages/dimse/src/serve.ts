import type { Socket } from 'node:net';
import { APPLICATION_CONTEXT_NAME } from '@gantry/dicom';
import { Association } from './association/association.ts';
import type { Handlers } from './association/handlers.ts';
import { AbortReason, type Outcome, ProtocolError } from './errors.ts';
import { loadLibrary } from './library.ts';
import { DEFAULT_LIMITS, type Limits } from './limits.ts';
import { describeRequest, settle } from './negotiation/acceptor.ts';
import { Negotiator } from './negotiation/negotiator.ts';
import { Reject, type Rejection } from './negotiation/rejection.ts';
import { type CheckedRequest, checkRequest } from './negotiation/request-items.ts';
import type { AssociationRequest, ContextDecision, ProposedContext } from './negotiation/terms.ts';
import { Link } from './wire/link.ts';
import { PduType, shortPdu } from './wire/pdu.ts';

export interface Acceptance {
  context(proposed: ProposedContext): ContextDecision;
  /** Leave out the operations that this caller may not use. */
  handlers: Handlers;
  /** Told once the association stands, before its first request. */
  onEstablished?(association: Association): void;
}

export interface Refusal {
  reject: Rejection;
  /** For the operator; it becomes the outcome's detail. */
  detail?: string;
}

export interface ServeOptions {
  accept(request: AssociationRequest): Acceptance | Refusal | Promise<Acceptance | Refusal>;
  /** Once aborted, the association is ended between operations: see `Limits.drainIdleMs`. */
  draining?: AbortSignal;
  limits?: Partial<Limits>;
}

export interface ServeOutcome extends Outcome {
  /** Absent if the peer never sent a readable association request. */
  request?: AssociationRequest;
}

/**
 * Serves one association on an accepted socket, and closes the socket. Resolves when the
 * association has ended and every handler has returned. Never rejects.
 */
export async function serveAssociation(
  socket: Socket,
  options: ServeOptions,
): Promise<ServeOutcome> {
  const limits = { ...DEFAULT_LIMITS, ...options.limits };
  const link = new Link(socket);
  const timer = setTimeout(() => {
    const seconds = limits.handshakeTimeoutMs / 1000;
    link.end({ end: 'timeout', detail: `No association within the timeout of ${seconds} s` });
  }, limits.handshakeTimeoutMs);
  let request: AssociationRequest | undefined;
  let negotiator: Negotiator | undefined;
  let association: Association | undefined;
  try {
    const pdu = await link.nextControlPdu();
    if (pdu[0] !== PduType.AssociateRequest) {
      throw new ProtocolError('The first PDU is no association request', AbortReason.UnexpectedPdu);
    }
    const checked = checkRequest(pdu);
    const library = await loadLibrary();
    negotiator = new Negotiator(library);
    const negotiated = await negotiator.read(checked.pdu);
    request = describeRequest(negotiated);
    const decision = refuseInvalid(checked, request) ?? (await options.accept(request));
    if ('reject' in decision) reject(link, decision);
    else {
      const terms = settle(negotiated, request, (proposed) => decision.context(proposed), limits);
      link.throwIfEnded();
      socket.write(negotiator.writeAccept());
      const { handlers } = decision;
      const { draining } = options;
      association = new Association(terms, { link, library, limits, handlers, draining });
      decision.onEstablished?.(association);
    }
  } catch (error) {
    link.fail(error);
  } finally {
    clearTimeout(timer);
    negotiator?.close();
  }
  return { ...(await (association?.closed ?? link.ended)), request };
}

function refuseInvalid(checked: CheckedRequest, request: AssociationRequest): Refusal | undefined {
  if ((checked.protocolVersion & 1) === 0) return { reject: Reject.ProtocolVersionNotSupported };
  if (checked.applicationContext !== APPLICATION_CONTEXT_NAME) {
    return { reject: Reject.ApplicationContextNotSupported };
  }
  if (request.callingAeTitle === '') {
    const detail = 'The calling AE title is blank: give the device an AE title of its own';
    return { reject: Reject.CallingAeTitleNotRecognized, detail };
  }
  if (/[^ -~\xa0-\xff]/.test(request.callingAeTitle)) {
    const detail = 'The calling AE title holds a control character';
    return { reject: Reject.CallingAeTitleNotRecognized, detail };
  }
  return undefined;
}

function reject(link: Link, { reject: { result, source, reason, text }, detail }: Refusal): void {
  const pdu = shortPdu(PduType.AssociateReject, [result, source, reason]);
  link.end({ end: 'rejected', detail: detail ?? `Rejected: ${text}` }, pdu);
}
