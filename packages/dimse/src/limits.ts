export interface Limits {
  /** The longest P-DATA-TF PDU that we announce to the peer. */
  maxPduLength: number;
  /** The longest P-DATA-TF PDU that we send, if the peer takes as much. */
  maxSentPduLength: number;
  /** The longest data set that is read whole, such as a query or an MPPS. Streams have no limit. */
  maxBufferedDataSetBytes: number;
  /** The most operations that a peer may have outstanding, if it negotiates a window. */
  maxOperations: number;
  /** For connecting and negotiating, and for the answer to a release. */
  handshakeTimeoutMs: number;
  /** How long the peer may stay silent when it is its turn. 0 waits for ever. */
  idleTimeoutMs: number;
  /** While draining, an association that has been silent for this long is ended. */
  drainIdleMs: number;
  /** After draining for this long, a busy association is ended between two operations too. */
  drainGraceMs: number;
}

export const DEFAULT_LIMITS: Limits = {
  maxPduLength: 1024 * 1024,
  maxSentPduLength: 256 * 1024,
  maxBufferedDataSetBytes: 64 * 1024 * 1024,
  maxOperations: 16,
  handshakeTimeoutMs: 30_000,
  idleTimeoutMs: 300_000,
  drainIdleMs: 2_000,
  drainGraceMs: Number.POSITIVE_INFINITY,
};

/** 128 contexts that each list 60 transfer syntaxes take a quarter of this. */
export const MAX_CONTROL_PDU_LENGTH = 1024 * 1024;

/** P-DATA is streamed, so a peer that overshoots what we announced is tolerated up to here. */
export const MAX_DATA_PDU_LENGTH = 64 * 1024 * 1024;

export const MAX_COMMAND_LENGTH = 64 * 1024;
