import {
  type Association,
  AssociationRejectedError,
  type ConnectOptions,
  type ContextProposal,
  connect,
} from '@gantry/dimse';
import { integer, type Log, reasonOf, type ToolContext } from '../framework/index.ts';
import type { PeerSettings } from './peer-options.ts';
import type { TlsSettings } from './tls-options.ts';

export type PeerAddress = Omit<ConnectOptions, 'contexts'>;

const PDU_OVERHEAD = 12;

export async function peerAddress(
  { peer, tls }: { peer: PeerSettings; tls: TlsSettings },
  [host = '', port = '']: string[],
  context: ToolContext,
): Promise<PeerAddress> {
  const { callingAeTitle, calledAeTitle, family, timeouts, maxPduLength, maxSentPduLength } = peer;
  return {
    host,
    port: integer(port, 1, 65_535),
    family,
    callingAeTitle,
    calledAeTitle,
    tls: tls.enabled
      ? (await import('./tls-context.ts')).tlsConnectionOptions(tls, context)
      : undefined,
    connectTimeoutMs: timeouts.connect * 1000,
    limits: {
      maxPduLength,
      maxSentPduLength,
      handshakeTimeoutMs: Math.max(timeouts.association, timeouts.connect) * 1000,
      idleTimeoutMs: (timeouts.message || timeouts.socket) * 1000,
    },
  };
}

export async function associate(address: PeerAddress, contexts: ContextProposal[], log: Log) {
  log.info('Requesting Association');
  const association = await connect({ ...address, contexts });
  const { maxPduLength } = association.terms.peer;
  const sent = Math.min(maxPduLength || Infinity, address.limits?.maxSentPduLength ?? Infinity);
  log.info(`Association Accepted (Max Send PDV: ${sent - PDU_OVERHEAD})`);
  return association;
}

export async function finish(association: Association, abort: boolean, log: Log): Promise<boolean> {
  log.info(abort ? 'Aborting Association' : 'Releasing Association');
  if (abort) association.abort();
  const { end, detail } = await association.release();
  if (abort || end === 'released') return true;
  log.error(`Association Release Failed: ${detail}`);
  return false;
}

const SOURCES = [
  '',
  'Service User',
  'Service Provider (ACSE Related)',
  'Service Provider (Presentation Related)',
];

/** Scripts search the log for these words, so they are DCMTK's. */
export function describeFailure(error: unknown): string {
  if (!(error instanceof AssociationRejectedError))
    return `Association Request Failed: ${reasonOf(error)}`;
  const { source, text } = error.rejection;
  const result = error.transient ? 'Transient' : 'Permanent';
  const reason = text.replace(' given', '').replace(/\b\w/g, (letter) => letter.toUpperCase());
  return `Association Rejected:\nResult: Rejected ${result}, Source: ${SOURCES[source]}\nReason: ${reason}`;
}
