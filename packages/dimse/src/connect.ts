import { connect as connectTcp, isIP, type Socket } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import { Association } from './association/association.ts';
import type { Handlers } from './association/handlers.ts';
import { AbortReason, AssociationError, ProtocolError } from './errors.ts';
import { loadLibrary } from './library.ts';
import { DEFAULT_LIMITS, type Limits } from './limits.ts';
import { Negotiator } from './negotiation/negotiator.ts';
import { AssociationRejectedError, readRejection } from './negotiation/rejection.ts';
import {
  checkProposal,
  forgetProposedOptions,
  type Proposal,
  propose,
  termsOf,
} from './negotiation/requestor.ts';
import { Link } from './wire/link.ts';
import { PduType } from './wire/pdu.ts';

export interface ConnectOptions extends Proposal {
  host: string;
  port: number;
  /** Resolves the host to IPv4 or IPv6 addresses only. */
  family?: 4 | 6;
  tls?: ConnectionOptions;
  /** For the peer's own requests: C-GET's instances, and commitment reports. */
  handlers?: Handlers;
  /** Aborts the association, at any time. */
  signal?: AbortSignal;
  /** For the TCP and TLS connection alone, which the handshake timeout covers too. */
  connectTimeoutMs?: number;
  limits?: Partial<Limits>;
}

/**
 * Opens an association, even if the peer accepts none of its contexts. Throws an
 * `AssociationRejectedError`, or an `AssociationError` if the peer cannot be reached.
 */
export async function connect(options: ConnectOptions): Promise<Association> {
  checkProposal(options);
  const limits = { ...DEFAULT_LIMITS, ...options.limits };
  const library = await loadLibrary();
  const link = new Link(await openSocket(options));
  abortOn(link, options.signal);
  const timers = [
    giveUpAfter(link, limits.handshakeTimeoutMs, 'No answer to the association request'),
  ];
  if (options.connectTimeoutMs) {
    const timer = giveUpAfter(link, options.connectTimeoutMs, 'No connection');
    link.socket.once(options.tls ? 'secureConnect' : 'connect', () => clearTimeout(timer));
    timers.push(timer);
  }
  const negotiator = new Negotiator(library);
  try {
    const request = propose(library, options, limits);
    await link.write([negotiator.writeRequest(request)]);
    const pdu = await link.nextControlPdu();
    if (pdu[0] === PduType.AssociateReject) throw new AssociationRejectedError(readRejection(pdu));
    if (pdu[0] !== PduType.AssociateAccept) {
      throw new ProtocolError(
        `The peer answered with PDU type ${pdu[0]}`,
        AbortReason.UnexpectedPdu,
      );
    }
    forgetProposedOptions(request);
    const terms = termsOf(await negotiator.read(pdu), options, limits);
    return new Association(terms, { link, library, limits, handlers: options.handlers ?? {} });
  } catch (error) {
    if (error instanceof AssociationError) {
      link.end(error.outcome);
      throw error;
    }
    link.fail(error);
    throw new AssociationError(await link.ended);
  } finally {
    for (const timer of timers) clearTimeout(timer);
    negotiator.close();
  }
}

async function openSocket({ host, port, family, tls }: ConnectOptions): Promise<Socket> {
  if (!tls) return connectTcp({ host, port, family });
  const { connect: connectTls } = await import('node:tls');
  const address = { host, port, family };
  return connectTls({ ...address, servername: isIP(host) ? undefined : host, ...tls });
}

function giveUpAfter(link: Link, timeoutMs: number, what: string): NodeJS.Timeout {
  return setTimeout(() => {
    link.end({ end: 'timeout', detail: `${what} within ${timeoutMs / 1000} s` });
    link.socket.destroy();
  }, timeoutMs);
}

function abortOn(link: Link, signal: AbortSignal | undefined): void {
  const abort = () => link.abort({ end: 'aborted', detail: 'The association was aborted' });
  if (signal?.aborted) abort();
  signal?.addEventListener('abort', abort);
  void link.ended.then(() => signal?.removeEventListener('abort', abort));
}
